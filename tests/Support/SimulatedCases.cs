using RevisionGrid.Revision;

namespace RevisionGrid.Tests;

internal sealed record SimulatedCase(string Site, string Id, double Score, int Outcome)
{
    public DateTimeOffset? Time { get; init; }

    public IReadOnlyDictionary<string, CaseValue>? Values { get; init; }

    public PredictionRequest Prediction =>
        new()
        {
            Site = Site,
            Id = Id,
            Score = Score,
            Time = Time,
            Values = Values,
        };

    public OutcomeRequest Result =>
        new()
        {
            Site = Site,
            Id = Id,
            Outcome = Outcome,
        };
}

internal static class SimulatedCases
{
    /// <summary>Cases whose true log-odds are the score's plus <paramref name="shift"/>. The seed also keeps their ids apart.</summary>
    public static List<SimulatedCase> Make(int seed, int count, double shift = 0, string site = "north")
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    var logOdds = (random.NextDouble() * 3) - 2.8;
                    return new SimulatedCase(
                        site,
                        $"c{seed}-{i}",
                        LogOdds.Sigmoid(logOdds),
                        random.NextDouble() < LogOdds.Sigmoid(logOdds + shift) ? 1 : 0
                    );
                }),
        ];
    }

    /// <summary>Sends each batch's predictions and then its outcomes.</summary>
    public static async Task<List<Prediction>> Feed(this ApiClient client, string model, IEnumerable<SimulatedCase> cases, int batch = 50)
    {
        var answers = new List<Prediction>();
        foreach (var chunk in cases.Chunk(batch))
        {
            answers.AddRange(await client.Post<Prediction[]>($"{model}/predictions", chunk.Select(item => item.Prediction)));
            await client.Post<OutcomeReceipt[]>($"{model}/outcomes", chunk.Select(item => item.Result));
        }

        return answers;
    }

    /// <summary>The coefficients of a learner that is given these outcomes in order and nothing else.</summary>
    public static IReadOnlyList<Coefficient> Posterior(string spec, IEnumerable<SimulatedCase> cases)
    {
        var model = new RevisionModel(SpecJson.Parse(spec));
        var (learner, z) = (new SiteLearner(model), new double[model.Dimension]);
        foreach (var item in cases)
        {
            model.Features(item.Score, [], z);
            learner.Learn(z, item.Outcome == 1);
        }

        return learner.Coefficients();
    }

    public static async Task<Verification> AssertVerifies(this ApiClient client, string model)
    {
        var verification = await client.Post<Verification>($"{model}/verify");
        Assert.Null(verification.Problem);
        Assert.True(verification.Ok);
        return verification;
    }
}
