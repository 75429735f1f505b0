namespace RevisionGrid;

/// <summary>
/// How much more log loss the revision had than a comparator, in total, beside the most that theory allows. Negative means that the
/// revision did better. Type I compares with the locked model, and Type II with the best coefficients in hindsight, refitted for each
/// segment.
/// </summary>
internal sealed record RegretFigures
{
    public long Cases { get; init; }

    public int Sites { get; init; }

    /// <summary>Added up over the sites, as are the regrets and bounds.</summary>
    public int Segments { get; init; }

    public double TypeI { get; init; }

    /// <summary>Null where no bound applies.</summary>
    public double? TypeIBound { get; init; }

    public double TypeII { get; init; }

    /// <summary>Null where no bound applies, and so always under <c>auto</c>.</summary>
    public double? TypeIIBound { get; init; }

    public double TypeIPerCase => Cases > 0 ? TypeI / Cases : 0;

    public double TypeIIPerCase => Cases > 0 ? TypeII / Cases : 0;

    /// <summary>Each site has its own bounds, so their sum bounds the sites' total.</summary>
    public static RegretFigures Sum(IEnumerable<RegretFigures?> sites) =>
        sites
            .OfType<RegretFigures>()
            .DefaultIfEmpty(new())
            .Aggregate(
                (a, b) =>
                    new()
                    {
                        Cases = a.Cases + b.Cases,
                        Sites = a.Sites + b.Sites,
                        Segments = a.Segments + b.Segments,
                        TypeI = a.TypeI + b.TypeI,
                        TypeIBound = a.TypeIBound + b.TypeIBound,
                        TypeII = a.TypeII + b.TypeII,
                        TypeIIBound = a.TypeIIBound + b.TypeIIBound,
                    }
            );
}
