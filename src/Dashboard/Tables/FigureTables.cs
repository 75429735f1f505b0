using RevisionGrid.Dashboard.Charts;
using RevisionGrid.Dashboard.Views;
using static RevisionGrid.Dashboard.Tables.ColumnKind;

namespace RevisionGrid.Dashboard.Tables;

/// <summary>The tables of figures.</summary>
internal static class FigureTables
{
    public static FigureTable Sites(Overview overview, bool withMode) =>
        new(
            "Sites",
            [
                new("Site"),
                new("Verdict", Text, Glossary.Standing),
                .. withMode ? [new Column("Mode now", Text, Glossary.Mode)] : Array.Empty<Column>(),
                new("Measured", Number, Glossary.Measured),
                new("Events", Number, Glossary.Events),
                new("O/E original", ColumnKind.Estimate, Glossary.Oe),
                new("O/E revised", ColumnKind.Estimate, Glossary.Oe),
                new("Error saved", ColumnKind.Estimate, Glossary.Saving),
            ],
            [.. overview.Sites.Select(site => Site(overview.Model, site, withMode))]
        );

    /// <summary>The grid, with a row for each of its cells.</summary>
    public static FigureTable Grid(IEnumerable<Overview> models) =>
        new(
            "Overview",
            [
                new("Model"),
                new("Site"),
                new("Period"),
                new("Verdict"),
                new("Evidence"),
                new("Mode now"),
                new("Open alerts", Number),
                new("Measured", Number),
                new("O/E served or replayed", ColumnKind.Estimate),
                new("Replayed cases", Number),
            ],
            [
                .. models.SelectMany(model =>
                    model.Sites.Select(site =>
                        new[]
                        {
                            Cell.Of(model.Model),
                            Cell.Of(site.Site),
                            Cell.Of($"{model.Period}"),
                            Cell.Of(Headline.Of(site.Card)),
                            Cell.Of(Headline.Of(site.Card).Evidence),
                            Cell.Of($"{site.Status?.Mode}"),
                            Cell.Count(site.OpenAlerts),
                            Cell.Patients(site.Card.Measured),
                            Cell.Of(site.Card.OeServed, Phrases.Figure, WhyNoRatio(site.Card)),
                            Cell.Patients(site.Card.Replayed),
                        }
                    )
                ),
            ]
        );

    public static string WhyNoRatio(Scorecard card) =>
        card switch
        {
            { Measured: 0 } => "No case has a measured outcome.",
            { Events: null } => SmallCells.Reason,
            { Events: 0 } => "There are no events.",
            _ => "Every case had the event.",
        };

    public static FigureTable Figures(Accuracy accuracy) =>
        new(
            "Figures",
            [new("Risks"), .. MetricColumn.All.Select(metric => metric.Column)],
            [.. accuracy.Series.Each().Select(series => Row([Cell.Of(series.Name)], MetricColumn.All, series.Value.Figures))]
        );

    public static FigureTable Thresholds(Accuracy accuracy) =>
        new(
            "Thresholds",
            [
                new("Threshold"),
                new("Risks"),
                new("Flagged", Number, Glossary.Flagged),
                new("Flag rate", Number, "The share of measured cases that is flagged."),
                new("Sensitivity", Number, Glossary.Sensitivity),
                new("Specificity", Number, Glossary.Specificity),
                new("PPV", Number, Glossary.Ppv),
                new("Net benefit per 100", Number, Glossary.NetBenefit),
            ],
            [
                .. accuracy.Series.Revised.Figures.Thresholds.SelectMany(
                    (_, index) => accuracy.Series.Each().Select(series => Threshold(series.Name, series.Value, index))
                ),
            ]
        );

    public static FigureTable Trend(Trend trend) =>
        new(
            "Over time",
            [new("Period"), new("Risks"), new("Measured", Number), .. MetricColumn.OverTime.Select(metric => metric.Column)],
            [
                .. from step in trend.Steps
                from series in step.Series.Each()
                let heads = new[] { Cell.Of(TrendCharts.Label(step)), Cell.Of(series.Name), Cell.Patients(series.Value) }
                select Row(heads, MetricColumn.OverTime, series.Value),
            ]
        );

    public static FigureTable Regret(RegretView regret) =>
        new(
            "Regret",
            [
                new("Regret"),
                new("Measured", Number),
                new("Realised", Number, "Total log loss beyond the comparator's. Below zero, the revision did better."),
                new("Per case", Number),
                new("Bound", Number, "The most that theory allows, under the conditions stated below."),
            ],
            [
                .. regret.Figures.Select(figure =>
                    new[]
                    {
                        Cell.Of(figure.Name),
                        Cell.Count(figure.Cases),
                        Cell.Of(figure.Realised, Signed, null),
                        Cell.Of(figure.PerCase, MetricColumn.Four, null),
                        Cell.Of(figure.Bound, bound => Wording.Number(bound, "N1"), "No bound applies."),
                    }
                ),
            ]
        );

    public static FigureTable Inputs(FeedHealth feed) =>
        new(
            "Inputs",
            [
                new("Input"),
                new("Missing", Number, "Cases sent without this value. They are served without it."),
                new("Share missing", Number),
                new("Unknown level", Number, "Cases with a level that the spec does not list. They are served as if it were missing."),
                new("Far outside its scale", Number, "Numbers more than 5 scales from their center, such as an age of 999."),
            ],
            [
                .. feed.Inputs.Select(input =>
                    new[]
                    {
                        Cell.Of(input.Name),
                        Cell.Count(input.Missing),
                        Cell.Of(input.MissingShare, Phrases.Share, "There are no cases."),
                        input.Unknown is { } unknown ? Cell.Count(unknown) : Cell.Missing("A number has no levels."),
                        input.Far is { } far ? Cell.Count(far) : Cell.Missing("Only a numeric variable has a scale."),
                    }
                ),
            ]
        );

    public static FigureTable Alerts(IEnumerable<AlertRow> alerts, bool handled) =>
        new(
            "Alerts",
            [new("Site"), new("Alert"), new("Raised"), new("Likely start"), .. handled ? [new Column("Handling")] : Array.Empty<Column>()],
            [
                .. alerts.Select(alert =>
                    new[]
                    {
                        Wording.SiteOf(alert.Site),
                        Wording.Of(alert.Kind),
                        Wording.Of(alert.Raised),
                        Wording.Of(alert.LikelyStart),
                        Handling(alert.Stored),
                    }
                        .OfType<string>()
                        .Select(Cell.Of)
                        .ToArray()
                ),
            ]
        );

    public static FigureTable Guards(IEnumerable<GuardRow> guards)
    {
        static Cell When(DateTimeOffset? time, long number) =>
            Cell.Of(time is { } day ? Wording.Day(day) : $"Case {Wording.Count(number)}");
        static Cell[] Row(GuardRow row) =>
            [
                Cell.Of(row.Site),
                Cell.Of(row.Hold ? "Hold" : "Alert"),
                When(row.Found, row.Case),
                When(row.Start, row.StartCase),
                Cell.Of(row.Seen),
            ];
        return new(
            "Guards",
            [new("Site"), new("Action"), new("Found"), new("Likely start"), new("What was seen")],
            [.. guards.Select(Row)]
        );
    }

    public static FigureTable Changes(IEnumerable<AuditEntry> changes) =>
        new(
            "Changes",
            [new("When"), new("Who"), new("Site"), new("What"), new("Why")],
            [
                .. changes.Select(entry =>
                    new[]
                    {
                        new Cell(Wording.Moment(entry.Time), entry.Time),
                        Cell.Of(entry.Actor),
                        Cell.Of(entry.Site ?? "All"),
                        Cell.Of(entry.Detail),
                        Cell.Of(entry.Reason ?? ""),
                    }
                ),
            ]
        );

    private static Cell[] Site(string model, SiteOverview site, bool withMode)
    {
        var (card, why) = (site.Card, WhyNoRatio(site.Card));
        return
        [
            Cell.Of(site.Site) with
            {
                Link = Links.Site(model, site.Site),
                Note = site.OpenAlerts > 0 ? Wording.Count(site.OpenAlerts, "open alert") : null,
            },
            Cell.Of(Headline.Of(card)),
            .. withMode ? [Cell.Of($"{site.Status?.Mode}")] : Array.Empty<Cell>(),
            Cell.Patients(card.Measured),
            card.Events is { } events ? Cell.Count(events) : Cell.Missing(why),
            Cell.Of(card.OeOriginal, Phrases.Figure, why),
            Cell.Of(card.OeRevised, Phrases.Figure, why),
            Cell.Of(card.Benefit.Saving, Phrases.Share, card.Events is null ? why : WhyNoSaving(card)),
        ];
    }

    private static string WhyNoSaving(Scorecard card) =>
        card.IsWithheld ? "The rows are ordered by outcome." : "Error saved needs ten events and ten non-events.";

    private static Cell[] Row(Cell[] heads, IEnumerable<MetricColumn> metrics, MetricSet set) =>
        [.. heads, .. metrics.Select(metric => metric.CellOf(set))];

    private static Cell[] Threshold(string name, SeriesAccuracy series, int index)
    {
        var (at, flags) = (series.Figures.Thresholds[index], series.Flags[index]);
        Cell Share(double? value, string figure, Func<double, string>? format = null) =>
            Cell.Of(value, format ?? Phrases.Share, flags is null ? SmallCells.Reason : MetricColumn.Why(series.Figures, figure));
        return
        [
            new(SpecWords.Threshold(at.Threshold), at.Threshold),
            Cell.Of(name),
            flags is null ? Cell.Suppressed : Cell.Count(flags.Flagged),
            Share(at.FlagRate, "flagRate"),
            Share(at.Sensitivity, "sensitivity"),
            Share(at.Specificity, "specificity"),
            Share(at.Ppv, "ppv"),
            Share(100 * at.NetBenefit, "netBenefit", Phrases.Figure),
        ];
    }

    private static string? Handling(Alert? alert) =>
        alert switch
        {
            null => null,
            { AcknowledgedAt: { } time } => $"Acknowledged by {alert.AcknowledgedBy} on {Wording.Day(time)}: {alert.Note}",
            _ => "Still open",
        };

    private static string Signed(double value) => Wording.Number(value, "+#,0.0;-#,0.0;0.0");
}
