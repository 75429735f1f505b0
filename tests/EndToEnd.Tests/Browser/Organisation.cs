using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace RevisionGrid.EndToEnd.Tests.Browser;

/// <summary>One tenant's admin at the HTTP API, to arrange what a page should show and to check what it did.</summary>
internal sealed class Organisation(Uri server, string adminKey) : IDisposable
{
    public const string OddSite = """<b>A&E / "West"</b>""";

    private readonly HttpClient client = new()
    {
        BaseAddress = new Uri(server, "api/v1/"),
        DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", adminKey) },
    };
    private readonly Random random = new(5);
    private int cases;

    public string AdminKey => adminKey;

    public async Task<JsonNode> Call(HttpMethod method, string route, object body = null)
    {
        using var request = new HttpRequestMessage(method, route) { Content = body is null ? null : JsonContent.Create(body) };
        using var response = await client.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{route}: {text}");
        return text == "" ? null : JsonNode.Parse(text);
    }

    public Task<JsonNode> Get(string route) => Call(HttpMethod.Get, route);

    public Task<JsonNode> Post(string route, object body) => Call(HttpMethod.Post, route, body);

    public Task Define(string model, object spec) => Call(HttpMethod.Put, $"models/{model}", spec);

    public async Task<string> Key(string name, string role, string site = null) =>
        (string)
            (
                await Post(
                    "keys",
                    new
                    {
                        name,
                        role,
                        site,
                    }
                )
            )["key"];

    /// <summary>Sends simulated cases, numbered on from the last, whose true odds are their score's times a factor.</summary>
    public async Task Send(string model, string site, int count, double oddsFactor = 1)
    {
        var batch = Enumerable
            .Range(0, count)
            .Select(_ => new
            {
                site,
                id = $"case-{++cases}",
                score = 0.03 + (0.4 * Math.Pow(random.NextDouble(), 2)),
            })
            .ToList();
        await Post($"models/{model}/predictions", batch);
        await Post(
            $"models/{model}/outcomes",
            batch
                .Select(item => new
                {
                    site,
                    item.id,
                    outcome = random.NextDouble() < Risk(item.score) ? 1 : 0,
                })
                .ToList()
        );

        // Reading the model makes its sites store their summaries.
        await Get($"models/{model}");

        double Risk(double score) => oddsFactor * score / (1 - score + (oddsFactor * score));
    }

    public void Dispose() => client.Dispose();
}
