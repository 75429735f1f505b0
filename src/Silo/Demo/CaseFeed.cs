using System.Net.Http.Headers;

namespace RevisionGrid.Silo.Demo;

/// <summary>Stands in for the hospitals' systems: it sends cases, outcomes and events over the HTTP API, with a service key.</summary>
internal sealed class CaseFeed(Uri server, string key) : IDisposable
{
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = server,
        DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", key) },
    };

    /// <summary>
    /// An outcome follows its prediction at once, and the site holds it until the model's window closes. Events go first, since the window
    /// of these scores may have closed already.
    /// </summary>
    public async Task Send(RiskModel model, IReadOnlyList<Patient> patients, CancellationToken stop)
    {
        var cases = patients.Scores();
        await Post(model, "events", patients.Events(), stop);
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
                Episode = item.Episode,
            }),
            stop
        );
        await Post(
            model,
            "outcomes",
            cases
                .Where(item => item.Outcome is not null)
                .Select(item => new OutcomeRequest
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
        if (!items.Any())
        {
            return;
        }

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
