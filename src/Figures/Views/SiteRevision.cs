namespace RevisionGrid.Figures;

/// <summary>How a site's revision has moved, and what it does now.</summary>
/// <param name="History">Oldest first, thinned.</param>
/// <param name="Map">For a patient with every variable and challenger missing.</param>
public sealed record SiteRevision(
    IReadOnlyList<StoredRevision> History,
    IReadOnlyList<MapPoint> Map,
    RegretView Regret,
    IReadOnlyList<Mark> Marks
);

/// <summary>What a score, as a probability, is served as, and what the revision makes of it.</summary>
public readonly record struct MapPoint(double Score, double Served, double Revised, double Lower, double Upper);

/// <summary>Total log loss of the revised risks beyond that of the locked model (Type I) and of fits made in hindsight (Type II).</summary>
/// <param name="Figures">Empty with under ten measured cases.</param>
/// <param name="Path">The running total of Type I regret.</param>
/// <param name="Caveat">Says so if a figure leaves out some cases.</param>
public sealed record RegretView(IReadOnlyList<RegretFigure> Figures, bool Dated, IReadOnlyList<RegretPoint> Path, string? Caveat);

/// <param name="Bound">Null where none applies.</param>
public sealed record RegretFigure(string Name, long Cases, double Realised, double? Bound);

public readonly record struct RegretPoint(double Position, string Label, double Total);

/// <summary>What a site's feed sent in a period. <see cref="Months"/> covers the whole history.</summary>
public sealed record FeedHealth(
    long Cases,
    long Outcomes,
    long Treated,
    IReadOnlyList<InputGaps> Inputs,
    IReadOnlyList<FeedStep> Months,
    IReadOnlyList<Mark> Marks
);

/// <param name="Unknown">Null for a number, which has no levels.</param>
public sealed record InputGaps(string Name, long Missing, long? Unknown);

/// <summary>A month of ten cases or more, with the 10%, 50% and 90% quantiles of its original scores.</summary>
public sealed record FeedStep(double Position, string Label, long Cases, double Low, double Median, double High);
