namespace RevisionGrid.Figures;

/// <summary>A site's intercept and slope at the end of each month.</summary>
public sealed record SitePath(string Site, IReadOnlyList<PathPoint> Points)
{
    // A change of slope moves a typical risk, whose logit is about -2.5, this many times as far as the same change of intercept.
    private const double SlopeWeight = 2.5;

    /// <summary>Roughly how far the latest revision is from the original score, in log-odds.</summary>
    public double Distance => Math.Abs(Points[^1].Intercept) + (SlopeWeight * Math.Abs(Points[^1].Slope - 1));

    /// <summary>Each month's median of one coefficient, and the range of the middle 90% of sites.</summary>
    public static IEnumerable<(double Position, Estimate Median)> Spread(IEnumerable<SitePath> sites, Func<PathPoint, double> coefficient)
    {
        var months = sites.SelectMany(site => site.Points).GroupBy(point => Revision.MonthSummary.MonthOf(Mark.TimeOf(point.Position)));
        foreach (var month in months.OrderBy(month => month.Key))
        {
            double[] sorted = [.. month.Select(coefficient).Order()];
            var tail = sorted.Length / 20;
            var median = new Estimate
            {
                Value = sorted[sorted.Length / 2],
                Lower = sorted[tail],
                Upper = sorted[^(1 + tail)],
            };
            yield return (month.Max(point => point.Position), median);
        }
    }
}

public readonly record struct PathPoint(double Position, double Intercept, double Slope);
