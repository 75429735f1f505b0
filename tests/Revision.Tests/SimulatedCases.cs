using MathNet.Numerics.Distributions;

namespace RevisionGrid.Revision.Tests;

/// <summary>A case with every input that the tests' specs name: refit, age, and sex, whose third level is never seen.</summary>
internal sealed record SimulatedCase(
    string Site,
    DateTime? Time,
    double Score,
    double Refit,
    double Age,
    string Sex,
    bool? Outcome,
    bool Treated
)
{
    public double[] Inputs(RevisionModel model)
    {
        var inputs = new double[model.InputNames.Count];
        model.Encode(
            model.Align(
                model.InputNames.ToDictionary(
                    name => name,
                    name =>
                        name == "sex" ? (CaseValue)Sex
                        : name == "age" ? Age
                        : Refit
                )
            ),
            inputs
        );
        return inputs;
    }

    public double[] Features(RevisionModel model)
    {
        var z = new double[model.Dimension];
        model.Features(Score, Inputs(model), z);
        return z;
    }
}

internal static class SimulatedCases
{
    public const string AllInputs = """
        "challengers": ["refit"],
        "variables": [{"name": "age", "center": 60, "scale": 15}, {"name": "sex", "levels": ["female", "male", "other"], "use": "recalibrate"}]
        """;

    public const string Hierarchical = """ "method": "hierarchical" """;

    public static DateTime Start { get; } = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>A spec from its keys, without the braces.</summary>
    public static RevisionModel Model(string keys) => new(SpecJson.Parse($"{{{keys}}}"));

    /// <summary>
    /// Four cases a day, all with the same time. The score's log-odds are too low by <paramref name="shift"/>, and one outcome in 20 is
    /// missing.
    /// </summary>
    public static List<SimulatedCase> Draw(int seed, int count, int sites = 1, double shift = 0.7)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    var logit = Normal.Sample(random, -1.5, 1);
                    return new SimulatedCase(
                        $"site {random.Next(sites)}",
                        Start.AddDays(i / 4),
                        LogOdds.Sigmoid(logit),
                        LogOdds.Sigmoid(Normal.Sample(random, logit + shift, 0.5)),
                        Normal.Sample(random, 60, 15),
                        random.Next(2) == 0 ? "female" : "male",
                        random.Next(20) == 0 ? null : random.NextDouble() < LogOdds.Sigmoid(logit + shift),
                        random.Next(10) == 0
                    );
                }),
        ];
    }

    public static CaseTable ToTable(this IEnumerable<SimulatedCase> cases, RevisionModel model)
    {
        var table = new CaseTable(model.InputNames.Count);
        foreach (var c in cases)
        {
            table.Add(c.Site, c.Time, c.Score, c.Inputs(model), c.Outcome, c.Treated);
        }

        return table;
    }

    public static ReplayResult Replayed(this IEnumerable<SimulatedCase> cases, string keys)
    {
        var model = Model(keys);
        return Replay.Run(model, cases.ToTable(model));
    }

    /// <summary>What a site would adopt from that many others, each just like this one.</summary>
    public static double[] Echo(this SiteLearner learner, RevisionModel model, int sites = 2) =>
        model.Method.Others(model.Method.Pool(Enumerable.Repeat(learner.Share(), sites)), []);

    public static void AssertRefused(string field, string words, Action act)
    {
        var refusal = Assert.Throws<RevisionGridException>(act);
        Assert.Equal(field, refusal.Field);
        Assert.Contains(field, refusal.Message);
        Assert.Contains(words, refusal.Message);
    }
}
