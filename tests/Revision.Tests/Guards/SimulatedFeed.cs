using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace RevisionGrid.Revision.Tests;

internal enum FeedOrder
{
    /// <summary>Each outcome follows its prediction. Otherwise, a day's outcomes follow all of its predictions.</summary>
    AtOnce,
    Nightly,
    EventsFirst,
    NonEventsFirst,
    ByScore,
    ByWard,
}

/// <param name="Logit">The log-odds of a score that is right.</param>
/// <param name="Luck">Uniform. The event happens if this is below the true risk.</param>
internal readonly record struct FeedCase(DateTime Time, double Logit, double Luck, double Score, double Age, double Ward, bool Outcome)
{
    public FeedCase WithOdds(double factor) => this with { Outcome = Luck < LogOdds.Sigmoid(Logit + Math.Log(factor)) };
}

/// <summary>A simulated site and its guards. Its patients' log-odds have a standard deviation of 1.2, partly from their wards.</summary>
internal sealed class SimulatedFeed
{
    public const string Spec = """
        {"thresholds": [0.1, 0.2], "variables": [{"name": "age", "center": 60, "scale": 15}, {"name": "ward", "levels": ["a", "b", "c"]}]}
        """;

    private const double Spread = 1.2;
    private const double WardStep = 0.8;

    private static readonly RevisionModel Model = new(SpecJson.Parse(Spec));
    private static readonly double WithinWard = Math.Sqrt((Spread * Spread) - (WardStep * WardStep * 2 / 3));
    private static readonly double[] Quantiles = [.. Enumerable.Range(0, 100).Select(i => Normal.InvCDF(0, Spread, (i + 0.5) / 100))];

    private readonly Random random;
    private readonly double center;
    private readonly double casesPerDay;
    private readonly double[] inputs = new double[2];
    private long drawn;

    public SimulatedFeed(int seed, double eventRate = 0.1, double casesPerDay = 20)
    {
        // The streams of neighbouring seeds are correlated.
        random = new Random((int)(((ulong)(seed + 1) * 0x9E3779B97F4A7C15) >> 33));
        center = Brent.FindRoot(shift => Quantiles.Average(x => LogOdds.Sigmoid(x + shift)) - eventRate, -10, 10, 1e-4);
        this.casesPerDay = casesPerDay;
    }

    public FeedGuards Guards { get; set; } = new(Model);

    public List<FeedFinding> Findings { get; } = [];

    public FeedOrder Order { get; set; }

    /// <summary>The share of outcomes that never come.</summary>
    public double Unreported { get; init; }

    /// <summary>The time of the next case.</summary>
    public DateTime Now => new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddDays(drawn / casesPerDay);

    /// <summary>Sends that many cases, each changed if asked.</summary>
    /// <returns>The scores, or for a finding about outcomes the outcomes, up to the first new finding. Null if none came.</returns>
    public int? Send(int cases, Func<FeedCase, FeedCase>? change = null, bool untilFound = false)
    {
        var (before, scores, outcomes) = (Findings.Count, 0, 0);
        int? found = null;
        var batch = new List<FeedCase>();
        while (scores < cases && !(untilFound && found is not null))
        {
            batch.Clear();
            while (batch.Count < Math.Min(Order == FeedOrder.AtOnce ? 1 : casesPerDay, cases - scores))
            {
                batch.Add(change is null ? Draw() : change(Draw()));
            }

            batch = Order switch
            {
                FeedOrder.ByScore => [.. batch.OrderBy(item => item.Score)],
                FeedOrder.ByWard => [.. batch.OrderBy(item => item.Ward)],
                _ => batch,
            };
            foreach (var item in batch)
            {
                (inputs[0], inputs[1], scores) = (item.Age, item.Ward, scores + 1);
                Guards.ObserveScore(item.Score, inputs, item.Time, Findings);
                found ??= Findings.Count > before ? scores : null;
            }

            batch = Order switch
            {
                FeedOrder.EventsFirst => [.. batch.OrderBy(item => !item.Outcome)],
                FeedOrder.NonEventsFirst => [.. batch.OrderBy(item => item.Outcome)],
                _ => batch,
            };
            foreach (var item in batch)
            {
                if (Unreported == 0 || random.NextDouble() >= Unreported)
                {
                    outcomes++;
                    Guards.ObserveOutcome(new(item.Score, item.Score, item.Score, item.Score), item.Outcome, item.Time, Findings);
                    found ??= Findings.Count > before ? outcomes : null;
                }
            }
        }

        return found;
    }

    /// <summary>A point score with five values, of which the commonest covers about two cases in five.</summary>
    public FeedCase Coarse(FeedCase item) =>
        item with
        {
            Score = Math.Round(LogOdds.Sigmoid(center + (Spread * Math.Clamp(Math.Round((item.Logit - center) / Spread), -2, 2))), 3),
        };

    /// <summary>The score of some other patient.</summary>
    public FeedCase Shuffled(FeedCase item) => item with { Score = LogOdds.Sigmoid(Normal.Sample(random, center, Spread)) };

    private FeedCase Draw()
    {
        var ward = random.Next(3);
        var logit = Normal.Sample(random, center + (WardStep * (ward - 1)), WithinWard);
        var (risk, luck) = (LogOdds.Sigmoid(logit), random.NextDouble());
        var item = new FeedCase(Now, logit, luck, risk, Normal.Sample(random, 60, 15), ward, luck < risk);
        drawn++;
        return item;
    }
}
