using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Charts;

/// <summary>The charts of figures over time.</summary>
internal static class TrendCharts
{
    private const int NamedSites = 6;
    private const int DrawnSites = 40;

    public static Axis Time(bool dated) => dated ? new("", Unit.Time) : new("Cases, in the file's order", Unit.Count);

    public static string Label(TrendStep step) =>
        Wording.Of(step.Stretch)
        + step.Series.Provenance switch
        {
            Provenance.Replayed => " (replayed)",
            Provenance.Mixed => " (partly replayed)",
            _ => "",
        };

    /// <summary>A level line across some traces.</summary>
    public static Trace Level(double value, IEnumerable<double> positions, string? name = null) =>
        new(name, Ink.Muted, Shape.Guide, positions.Any() ? [new(positions.Min(), value), new(positions.Max(), value)] : []);

    // A ratio of 0 has no place on a log scale, and one wide interval should not flatten the rest.
    public static Chart Oe(Trend trend)
    {
        var chart = Over(
            trend,
            "O/E over time",
            new("O/E", Unit.Ratio),
            "oeRatio.interval",
            set => set.OeRatio is { Value: > 0 } ratio ? ratio : null,
            1
        );
        var values = chart.Traces.SelectMany(trace => trace.Points).Select(point => point.Y).OfType<double>().Append(1).ToArray();
        return chart with { Y = chart.Y with { Min = values.Min() / 1.4, Max = values.Max() * 1.4 } };
    }

    public static Chart Slope(Trend trend) =>
        Over(trend, "Calibration slope over time", new("Slope", Unit.Number), "slope", set => set.Slope, 1);

    public static Chart Eci(Trend trend) =>
        Over(trend, "ECI over time", new("ECI", Unit.Number, 0), "eci", set => set.Eci is { } eci ? new() { Value = eci } : null);

    public static Chart Auc(Trend trend) => Over(trend, "AUC over time", new("AUC", Unit.Number), "auc", set => set.Auc);

    /// <summary>One coefficient at every site. Those that end furthest from the original score are named.</summary>
    public static Chart Paths(
        IReadOnlyList<SitePath> sites,
        IReadOnlyList<Mark> marks,
        string name,
        double unchanged,
        Func<PathPoint, double> value
    )
    {
        var ranked = sites.OrderByDescending(site => site.Distance).ToArray();
        var named = ranked
            .Take(NamedSites)
            .OrderBy(site => site.Site, StringComparer.OrdinalIgnoreCase)
            .Select(
                (site, i) =>
                    new Trace(
                        site.Site,
                        Ink.First + i,
                        Shape.Line,
                        [.. site.Points.Select(point => new Point(point.Position, value(point)))]
                    )
            );
        Trace[] rest = ranked.Length switch
        {
            <= NamedSites => [],
            <= DrawnSites =>
            [
                new(
                    "Other sites",
                    Ink.Muted,
                    Shape.Thin,
                    [
                        .. ranked
                            .Skip(NamedSites)
                            .SelectMany(site =>
                                site.Points.Select(point => new Point(point.Position, value(point)))
                                    .Append(new(site.Points[^1].Position, null))
                            ),
                    ]
                ),
            ],
            _ => [new("Median and middle 90% of sites", Ink.Muted, Shape.Dashes, [.. Spread(sites, value)])],
        };
        return new(
            $"The sites' {name.ToLowerInvariant()}s over time",
            Time(true),
            new(name, Unit.Number),
            [.. named, .. rest, Level(unchanged, sites.SelectMany(site => site.Points).Select(point => point.Position))]
        )
        {
            Height = 240,
            Marks = marks,
            WhyEmpty = "No site has stored a revision from ten outcomes yet.",
        };
    }

    public static Chart Tide(TideView tide)
    {
        Point[] weeks =
        [
            .. tide.Weeks.Select(one => new Point(
                Mark.PositionOf(one.Week),
                one.Ratio.Value,
                one.Ratio.Lower,
                one.Ratio.Upper,
                $"Week of {Wording.Day(one.Week)}"
            )),
        ];
        return new(
            "The tide",
            Time(true),
            new("Times as likely", Unit.Ratio),
            [new("Tide, with its 95% band", Ink.Revised, Shape.Line, weeks), Level(1, weeks.Select(week => week.X), "No tide")]
        )
        {
            Height = 240,
        };
    }

    public static Chart Scores(FeedHealth feed) =>
        new(
            "The original scores over time",
            Time(true),
            new("Original score", Unit.Percent, 0),
            [
                new(
                    "Median, and the middle 80% of scores",
                    Ink.Original,
                    Shape.Dots,
                    [
                        .. feed.Months.Select(month => new Point(
                            month.Position,
                            month.Median,
                            month.Low,
                            month.High,
                            Wording.Of(month.Stretch)
                        )),
                    ]
                ),
            ]
        )
        {
            Marks = feed.Marks,
            WhyEmpty = "No month has ten cases yet.",
        };

    public static Chart Volume(FeedHealth feed) =>
        new(
            "Cases each month",
            Time(true),
            new("Cases", Unit.Count, 0),
            [
                new(
                    "Cases",
                    Ink.Revised,
                    Shape.Bars,
                    [.. feed.Months.Select(month => new Point(month.Position, month.Cases, Label: Wording.Of(month.Stretch)))]
                )
                {
                    Width = 24,
                },
            ]
        )
        {
            Marks = feed.Marks,
            WhyEmpty = "No month has ten cases yet.",
        };

    private static IEnumerable<Point> Spread(IReadOnlyList<SitePath> sites, Func<PathPoint, double> value) =>
        SitePath
            .Spread(sites, value)
            .Select(month => new Point(month.Position, month.Median.Value, month.Median.Lower, month.Median.Upper));

    private static Chart Over(Trend trend, string title, Axis axis, string figure, Func<MetricSet, Estimate?> pick, double? right = null)
    {
        // What was served gets a line of its own only if it was neither of the others throughout. One band is enough.
        var shadow = trend.Steps.All(step => step.Series.ServedOriginal);
        var served = !shadow && !trend.Steps.All(step => step.Series.ServedRevised);
        var banded = (served, shadow) switch
        {
            (true, _) => Ink.Served,
            (_, true) => Ink.Original,
            _ => Ink.Revised,
        };
        List<Trace> traces =
        [
            Line(shadow && trend.Provenance is Provenance.Served ? "Original (served)" : "Original", Ink.Original, series =>
                series.Original
            ),
            Line("Revised", Ink.Revised, series => series.Revised),
        ];
        if (served)
        {
            traces.Add(Line(Phrases.Name(trend.Provenance), Ink.Served, series => series.Served));
        }

        if (right is { } level)
        {
            traces.Add(Level(level, trend.Steps.Select(step => step.Position), "Right"));
        }

        return new(title, Time(trend.Dated), axis, traces)
        {
            Marks = trend.Marks,
            WhyEmpty = trend.Steps is [.., var last]
                ? "No step has this figure. In the latest: " + last.Series.Revised.Undefined.GetValueOrDefault(figure)
                : "No outcome has been measured yet.",
        };

        Trace Line(string name, Ink ink, Func<BySeries<MetricSet>, MetricSet> series) =>
            new(name, ink, Shape.Dots, [.. trend.Steps.Select(step => At(step, pick(series(step.Series)), withBand: ink == banded))]);

        static Point At(TrendStep step, Estimate? estimate, bool withBand)
        {
            var point = new Point(step.Position, estimate?.Value, Label: Label(step));
            return withBand ? point with { Low = estimate?.Lower, High = estimate?.Upper } : point;
        }
    }
}
