namespace RevisionGrid.Revision;

/// <summary>The network's belief after one week, as the log-odds that the tide adds for a typical patient.</summary>
internal readonly record struct TideWeek(DateTime Start, double Shift, double Sd);

/// <param name="Ratio">Of a typical patient's risk now to that before.</param>
internal sealed record TideMove(DateTime Since, double Ratio)
{
    public string Sentence =>
        FormattableString.Invariant($"Since {Since:MMMM yyyy}, events across the network are {Ratio:0.0} times as likely as before.");
}

/// <summary>What the pooled weeks say of all sites together.</summary>
/// <param name="Weeks">From the first in which two sites had outcomes. Empty if there is none.</param>
/// <param name="TypicalLogit">The mean of the cases' scores, each weighed by what it can tell.</param>
internal sealed record Tide(IReadOnlyList<TideWeek> Weeks, double TypicalLogit)
{
    // The first weeks only find the level that the network already had.
    private const int SettlingWeeks = 4;
    private const double Deviations = 3;
    private const double LeastOddsRatio = 1.3;

    // Ten cases at even odds, and more at any other, so that no handful of patients is shown.
    private const double LeastInformation = 2.5;

    public static Tide None { get; } = new([], 0);

    /// <summary>The clearest change from an earlier week to the latest; null if none is both large and beyond chance.</summary>
    public TideMove? Move
    {
        get
        {
            if (Weeks.Count <= SettlingWeeks + 1)
            {
                return null;
            }

            var now = Weeks[^1];
            double Clarity(TideWeek then) => Math.Abs(now.Shift - then.Shift) / double.Hypot(now.Sd, then.Sd);
            var before = Weeks.Skip(SettlingWeeks).MaxBy(Clarity);
            var change = now.Shift - before.Shift;
            if (Clarity(before) < Deviations || Math.Abs(change) < Math.Log(LeastOddsRatio))
            {
                return null;
            }

            // The belief trails the events, so the change is dated from when it had gone a quarter of the way.
            var unmoved = Weeks.Last(week => (week.Shift - before.Shift) / change < 0.25);
            return new(unmoved.Start, RatioOf(now.Shift) / RatioOf(before.Shift));
        }
    }

    public static Tide Of(IEnumerable<PooledWeek> window)
    {
        var weeks = window.ToList();
        var information = weeks.Aggregate(default(LineMatrix), (sum, week) => sum + week.Sum.G);
        if (information.Intercept < LeastInformation)
        {
            return None;
        }

        var (filter, x, path) = (new TideFilter(), new Line(1, information.Cross / information.Intercept), new List<TideWeek>());
        foreach (var (week, sites) in weeks)
        {
            filter.Learn(week.G, week.C);
            if (path.Count > 0 || sites > 1)
            {
                var belief = filter.Belief;
                path.Add(new(Week.Start((int)week.Number), belief.Mean.Dot(x), Math.Sqrt(x.Dot(belief.Covariance * x))));
            }
        }

        return new(path, x.Slope);
    }

    /// <summary>A typical patient's risk under a shift, over that without it.</summary>
    public double RatioOf(double shift) => LogOdds.Sigmoid(TypicalLogit + shift) / LogOdds.Sigmoid(TypicalLogit);
}
