namespace RevisionGrid.Revision;

/// <summary>The sums behind every figure that needs no fit. They are exact whether the cases are kept as rows or in bins.</summary>
internal sealed class RiskSums(IReadOnlyList<double> thresholds)
{
    public const double Floor = 1e-6;

    public IReadOnlyList<double> Thresholds { get; } = thresholds;

    public long Cases { get; set; }

    public long Events { get; set; }

    public double Expected { get; set; }

    public double Loss { get; set; }

    public double SquaredError { get; set; }

    /// <summary>For each threshold in turn, the non-events and then the events at or above it.</summary>
    public long[] Flagged { get; } = thresholds.Count == 0 ? [] : new long[2 * thresholds.Count];

    public SiteCounts Counts => new(Cases, Events, Expected);

    public static double Clamp(double risk) =>
        double.IsNaN(risk)
            ? throw new ArgumentOutOfRangeException(nameof(risk), "A risk is not a number.")
            : Math.Clamp(risk, Floor, 1 - Floor);

    public static double LossOf(double risk, bool outcome) => -Math.Log(outcome ? Clamp(risk) : 1 - Clamp(risk));

    /// <summary>Whether two sums are of the same numbers, added in any order.</summary>
    public static bool Same(double a, double b) => Math.Abs(a - b) <= 1e-11 * (1 + Math.Abs(a));

    public void Add(double risk, bool outcome, long weight)
    {
        var p = Clamp(risk);
        var y = outcome ? 1 : 0;
        Cases += weight;
        Events += weight * y;
        Expected += weight * p;
        Loss += weight * LossOf(p, outcome);
        SquaredError += weight * (y - p) * (y - p);
        for (var t = 0; 2 * t < Flagged.Length; t++)
        {
            if (risk >= Thresholds[t])
            {
                Flagged[(2 * t) + y] += weight;
            }
        }
    }

    public ThresholdFigures At(int threshold) => At(Thresholds[threshold], Flagged[2 * threshold], Flagged[(2 * threshold) + 1]);

    public ThresholdFigures At(double threshold, double falsePositives, double truePositives) =>
        new()
        {
            Threshold = threshold,
            FlagRate = Share(truePositives + falsePositives, Cases),
            Sensitivity = Share(truePositives, Events),
            Specificity = Share(Cases - Events - falsePositives, Cases - Events),
            Ppv = Share(truePositives, truePositives + falsePositives),
            NetBenefit = threshold < 1 ? Share(truePositives - (falsePositives * threshold / (1 - threshold)), Cases) : null,
        };

    private static double? Share(double part, double whole) => whole > 0 ? part / whole : null;
}
