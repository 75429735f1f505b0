using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>How a site's revision has moved, and what it does now.</summary>
/// <param name="History">Oldest first, thinned.</param>
/// <param name="Map">For a patient with every variable and challenger missing.</param>
public sealed record SiteLearning(
    IReadOnlyList<StoredRevision> History,
    IReadOnlyList<MapPoint> Map,
    RegretView Regret,
    IReadOnlyList<Mark> Marks
)
{
    /// <summary>Whether some higher score gets a lower revised risk.</summary>
    public bool MapFalls => Map.Zip(Map.Skip(1)).Any(pair => pair.Second.Revised < pair.First.Revised);

    /// <summary>The site's median score, as a probability. Null with under ten cases.</summary>
    public double? TypicalScore { get; init; }

    /// <summary>What a stored revision's mean coefficients make of a score, for a patient with no other value.</summary>
    public static double RiskOf(double score, StoredRevision stored)
    {
        var (logit, bumps) = (LogOdds.Of(score), new double[Bend.Names.Count]);
        Bend.Features(logit, bumps);
        var bend =
            stored.Coefficients[^1].Name == Bend.Names[^1]
                ? stored.Coefficients.TakeLast(bumps.Length).Zip(bumps, (one, bump) => one.Mean * bump).Sum()
                : 0;
        return LogOdds.Sigmoid(stored.Coefficients[0].Mean + (stored.Coefficients[1].Mean * logit) + bend);
    }

    /// <summary>One coefficient in each stored revision, with its 95% interval.</summary>
    public IEnumerable<(StoredRevision Stored, Estimate Coefficient)> Coefficient(int index) =>
        History.Select(stored =>
        {
            var (mean, margin) = (stored.Coefficients[index].Mean, Metrics.Z * stored.Coefficients[index].Sd);
            return (
                stored,
                new Estimate
                {
                    Value = mean,
                    Lower = mean - margin,
                    Upper = mean + margin,
                }
            );
        });
}

/// <summary>What a score, as a probability, is served as, and what the revision makes of it.</summary>
public readonly record struct MapPoint(double Score, double Served, double Revised, double Lower, double Upper);

/// <summary>Total log loss of the revised risks beyond that of the locked model (Type I) and of fits made in hindsight (Type II).</summary>
/// <param name="Figures">Empty with under ten measured cases.</param>
/// <param name="Path">The running total of Type I regret.</param>
/// <param name="Complete">False if the fits cover only the latest cases.</param>
public sealed record RegretView(IReadOnlyList<RegretFigure> Figures, bool Dated, IReadOnlyList<RegretPoint> Path, int Sites, bool Complete);

/// <param name="Bound">Null where none applies.</param>
public sealed record RegretFigure(string Name, long Cases, double Realised, double? Bound)
{
    public double PerCase => Realised / Cases;
}

/// <param name="After">Null at the start.</param>
public readonly record struct RegretPoint(double Position, Stretch? After, double Total);

/// <summary>What a site's feed sent in a period. <see cref="Months"/> covers the whole history.</summary>
public sealed record FeedHealth(
    long Cases,
    long Outcomes,
    long Treated,
    IReadOnlyList<InputGaps> Inputs,
    IReadOnlyList<FeedStep> Months,
    IReadOnlyList<Mark> Marks
)
{
    public long Missing => Inputs.Sum(input => input.Missing);

    public long Unknown => Inputs.Sum(input => input.Unknown ?? 0);

    public long Far => Inputs.Sum(input => input.Far ?? 0);

    /// <summary>Null with under ten outcomes.</summary>
    public double? TreatedShare => Outcomes < SmallCells.Least ? null : (double)Treated / Outcomes;
}

/// <param name="Unknown">Null for a number, which has no levels.</param>
/// <param name="Far">Values far outside the scale. Null for a category or a challenger.</param>
public sealed record InputGaps(string Name, long Missing, double? MissingShare, long? Unknown, long? Far);

/// <summary>A month of ten cases or more, with the 10%, 50% and 90% quantiles of its original scores.</summary>
public sealed record FeedStep(double Position, Stretch Stretch, long Cases, double Low, double Median, double High);
