using System.Net.Http.Headers;

namespace RevisionGrid.Silo.Demo;

/// <summary>Stands in for the hospitals' systems: it sends cases and outcomes over the HTTP API, with a service key.</summary>
internal sealed class CaseFeed(Uri server, string key) : IDisposable
{
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = server,
        DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", key) },
    };

    /// <summary>An outcome follows its prediction at once. The site holds it until the model's window closes.</summary>
    public async Task Send(RiskModel model, IReadOnlyList<ImportCase> cases, CancellationToken stop)
    {
        await Post(
            model,
            "predictions",
            cases.Select(item => new PredictionRequest
            {
                Site = item.Site,
                Id = item.Id,
                Score = item.Score,
                Time = item.Time,
                Values = item.Values,
            }),
            stop
        );
        await Post(
            model,
            "outcomes",
            cases.Select(item => new OutcomeRequest
            {
                Site = item.Site,
                Id = item.Id,
                Outcome = item.Outcome.GetValueOrDefault(),
            }),
            stop
        );
    }

    public void Dispose() => client.Dispose();

    private async Task Post<T>(RiskModel model, string route, IEnumerable<T> items, CancellationToken stop)
    {
        using var response = await client.PostAsJsonAsync(
            $"api/v1/models/{Uri.EscapeDataString(model.Name)}/{route}",
            items,
            ContractJson.Options,
            stop
        );
        var answers = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<Answer[]>(stop);
        if (answers!.FirstOrDefault(answer => answer.Error is not null) is { } refused)
        {
            throw new HttpRequestException(refused.Error);
        }
    }

    private sealed record Answer(string? Error);
}
