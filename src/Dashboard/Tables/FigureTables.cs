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
                new("O/E served", ColumnKind.Estimate),
            ],
            [
                .. models.SelectMany(model =>
                    model.Sites.Select(site =>
                        new[]
                        {
                            Cell.Of(model.Model),
                            Cell.Of(site.Site),
                            Cell.Of($"{model.Period}"),
                            Cell.Of(site.Card.Verdict),
                            Cell.Of(Phrases.Evidence(site.Card.Verdict)),
                            Cell.Of($"{site.Status?.Mode}"),
                            Cell.Count(site.OpenAlerts),
                            Cell.Patients(site.Card.Measured),
                            Cell.Of(site.Card.OeServed, Phrases.Figure, WhyNoRatio(site.Card)),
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
            [
                new("Risks"),
                new("O/E", ColumnKind.Estimate, Glossary.Oe),
                new("Intercept", ColumnKind.Estimate, Glossary.Intercept),
                new("Slope", ColumnKind.Estimate, Glossary.Slope),
                new("AUC", ColumnKind.Estimate, Glossary.Auc),
                new("ECI", Number, Glossary.Eci),
                new("ICI", Number, Glossary.Ici),
                new("Log loss", Number, Glossary.LogLoss),
                new("Brier score", Number, Glossary.Brier),
            ],
            [.. accuracy.Series.Each().Select(series => Figures(series.Name, series.Value.Figures))]
        );

    public static FigureTable Subgroups(IEnumerable<SubgroupRow> rows) =>
        new(
            "Subgroups",
            [
                new("Subgroup"),
                new("Verdict", Text, "Whether events matched the risks that were served to this group."),
                new("Measured", Number, Glossary.Measured),
                new("O/E original", ColumnKind.Estimate, Glossary.Oe),
                new("O/E revised", ColumnKind.Estimate, Glossary.Oe),
                new("Slope revised", ColumnKind.Estimate, Glossary.Slope),
                new("AUC original", ColumnKind.Estimate, Glossary.Auc),
                new("AUC revised", ColumnKind.Estimate, Glossary.Auc),
            ],
            [
                .. rows.Select(row =>
                    new[]
                    {
                        Cell.Of($"{row.Variable}: {row.Level}"),
                        Cell.Of(row.Verdict),
                        Cell.Patients(row.Series.Revised.Cases),
                        Oe(row.Series.Original),
                        Oe(row.Series.Revised),
                        Slope(row.Series.Revised),
                        Auc(row.Series.Original),
                        Auc(row.Series.Revised),
                    }
                ),
            ]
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
                    (_, index) => accuracy.Series.Each().Select(series => Threshold(series.Name, series.Value.Figures, index))
                ),
            ]
        );

    public static FigureTable Trend(Trend trend) =>
        new(
            "Over time",
            [
                new("Period"),
                new("Risks"),
                new("Measured", Number),
                new("O/E", ColumnKind.Estimate),
                new("Slope", ColumnKind.Estimate),
                new("AUC", ColumnKind.Estimate),
                new("ECI", Number),
                new("Log loss", Number),
            ],
            [
                .. trend.Steps.SelectMany(step =>
                    step.Series.Each()
                        .Select(series =>
                            new[]
                            {
                                Cell.Of(step.Label),
                                Cell.Of(series.Name),
                                Cell.Patients(series.Value.Cases),
                                Oe(series.Value),
                                Slope(series.Value),
                                Auc(series.Value),
                                Cell.Of(series.Value.Eci, Three, Why(series.Value, "eci")),
                                Cell.Of(series.Value.LogLoss, Four, Why(series.Value, "logLoss")),
                            }
                        )
                ),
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
                        Cell.Of(figure.Realised / figure.Cases, Four, null),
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
            ],
            [
                .. feed.Inputs.Select(input =>
                    new[]
                    {
                        Cell.Of(input.Name),
                        Cell.Count(input.Missing),
                        Cell.Of(feed.Cases > 0 ? (double)input.Missing / feed.Cases : null, Phrases.Share, "There are no cases."),
                        input.Unknown is { } unknown ? Cell.Count(unknown) : Cell.Missing("A number has no levels."),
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
                    new[] { alert.Site, Wording.Of(alert.Kind), alert.Raised, alert.LikelyStart, alert.Handling }
                        .OfType<string>()
                        .Select(Cell.Of)
                        .ToArray()
                ),
            ]
        );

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
            Cell.Of(card.Verdict),
            .. withMode ? [Cell.Of($"{site.Status?.Mode}")] : Array.Empty<Cell>(),
            Cell.Patients(card.Measured),
            card.Events is { } events ? Cell.Count(events) : Cell.Missing(why),
            Cell.Of(card.OeOriginal, Phrases.Figure, why),
            Cell.Of(card.OeRevised, Phrases.Figure, why),
            Cell.Of(card.Benefit.Saving, Phrases.Share, card.Events is null ? why : "Error saved needs ten events and ten non-events."),
        ];
    }

    private static Cell[] Figures(string name, MetricSet set) =>
        [
            Cell.Of(name),
            Oe(set),
            Cell.Of(set.Intercept, Phrases.Figure, Why(set, "intercept")),
            Slope(set),
            Auc(set),
            Cell.Of(set.Eci, Three, Why(set, "eci")),
            Cell.Of(set.Ici, Wording.Percent, Why(set, "ici")),
            Cell.Of(set.LogLoss, Four, Why(set, "logLoss")),
            Cell.Of(set.Brier, Four, Why(set, "brier")),
        ];

    private static Cell[] Threshold(string name, MetricSet set, int index)
    {
        var at = set.Thresholds[index];
        var flagged = (long)Math.Round((at.FlagRate ?? 0) * set.Cases);
        Cell Share(double? value, string figure, Func<double, string>? format = null) =>
            SmallCells.Hide(flagged) ? Cell.Missing(SmallCells.Reason) : Cell.Of(value, format ?? Phrases.Share, Why(set, figure));
        return
        [
            new(SpecWords.Threshold(at.Threshold), at.Threshold),
            Cell.Of(name),
            at.FlagRate is null ? Share(null, "flagRate") : Cell.Patients(flagged),
            Share(at.FlagRate, "flagRate"),
            Share(at.Sensitivity, "sensitivity"),
            Share(at.Specificity, "specificity"),
            Share(at.Ppv, "ppv"),
            Share(100 * at.NetBenefit, "netBenefit", Phrases.Figure),
        ];
    }

    private static Cell Oe(MetricSet set) => Cell.Of(set.OeRatio, Phrases.Figure, Why(set, "oeRatio"));

    private static Cell Slope(MetricSet set) => Cell.Of(set.Slope, Phrases.Figure, Why(set, "slope"));

    private static Cell Auc(MetricSet set) => Cell.Of(set.Auc, Three, Why(set, "auc"));

    private static string? Why(MetricSet set, string figure) =>
        set.Undefined.GetValueOrDefault(figure) ?? set.Undefined.GetValueOrDefault($"{figure}.interval");

    private static string Signed(double value) => Wording.Number(value, "+#,0.0;-#,0.0;0.0");

    private static string Three(double value) => Wording.Number(value, "0.000");

    private static string Four(double value) => Wording.Number(Math.Round(value, 4) + 0.0, "0.0000");
}
