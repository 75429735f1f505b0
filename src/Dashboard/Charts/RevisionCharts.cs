using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Charts;

/// <summary>The charts of what a site has learned.</summary>
internal static class RevisionCharts
{
    private const string NoHistory = "No revision has been stored from ten outcomes yet.";

    public static Chart Coefficient(SiteLearning learning, int index, string name)
    {
        var points = learning
            .Coefficient(index)
            .Select(one => At(one.Stored, one.Coefficient.Value) with { Low = one.Coefficient.Lower, High = one.Coefficient.Upper })
            .ToArray();
        return OverTime(
            learning,
            $"History of {name}",
            new("", Unit.Number),
            [new(name, Ink.Revised, Shape.Line, points), TrendCharts.Level(index == 1 ? 1 : 0, points.Select(point => point.X))]
        ) with
        {
            Height = 200,
            Legend = false,
        };
    }

    /// <summary>What each stored revision made of the site's median score.</summary>
    public static Chart TypicalRisk(SiteLearning learning)
    {
        var score = learning.TypicalScore ?? 0;
        Point[] points = score > 0 ? [.. learning.History.Select(stored => At(stored, SiteLearning.RiskOf(score, stored)))] : [];
        return OverTime(
            learning,
            "What a typical score becomes",
            new("Risk", Unit.Percent, 0),
            [
                new("Revised risk", Ink.Revised, Shape.Line, points),
                TrendCharts.Level(score, points.Select(point => point.X), $"Original score of {Wording.Percent(score)}"),
            ]
        );
    }

    public static Chart Experts(SiteLearning learning) =>
        OverTime(
            learning,
            "The weight of each expert",
            new("Weight", Unit.Percent, 0, 1.02),
            [
                .. (learning.History is [{ ExpertWeights: { } weights }, ..] ? weights.Keys : []).Select(
                    (expert, i) =>
                        new Trace(
                            expert,
                            Ink.First + i,
                            Shape.Line,
                            [.. learning.History.Select(stored => At(stored, stored.ExpertWeights?[expert]))]
                        )
                ),
            ]
        );

    public static Chart Map(SiteLearning learning)
    {
        var reach = learning.Map is [.., var last] ? last.Score : 1;
        var revised = learning
            .Map.Select(point => new Point(point.Score, point.Revised, point.Lower, point.Upper, $"Score {Wording.Percent(point.Score)}"))
            .ToArray();
        Trace[] traces = learning.Map.All(point => Math.Abs(point.Served - point.Revised) < 1e-9)
            ? [new("Revised (served)", Ink.Revised, Shape.Line, revised)]
            :
            [
                new("Revised", Ink.Revised, Shape.Line, revised),
                new(
                    "Served",
                    Ink.Served,
                    Shape.Line,
                    [.. learning.Map.Zip(revised, (point, at) => new Point(at.X, point.Served, Label: at.Label))]
                ),
            ];
        return new(
            "From score to served risk",
            new("Original score", Unit.Percent, 0, reach),
            new("Risk", Unit.Percent, 0),
            [.. traces, new("Unchanged", Ink.Muted, Shape.Guide, [new(0, 0), new(reach, reach)])]
        )
        {
            WhyEmpty = "The map is shown once the site has ten cases.",
        };
    }

    public static Chart Regret(RegretView regret, IReadOnlyList<Mark> marks) =>
        new(
            "Realised regret over time",
            TrendCharts.Time(regret.Dated),
            new("Total log loss", Unit.Number),
            [
                new(
                    "Type I regret so far",
                    Ink.Revised,
                    Shape.Line,
                    [.. regret.Path.Select(point => new Point(point.Position, point.Total, Label: Label(point)))]
                ),
                TrendCharts.Level(0, regret.Path.Select(point => point.Position), "As good as the locked model"),
            ]
        )
        {
            Marks = marks,
            WhyEmpty = "Regret is shown once ten outcomes have been measured.",
        };

    private static string Label(RegretPoint point) => point.After is { } stretch ? $"After {Wording.Of(stretch)}" : "At the start";

    private static Point At(StoredRevision stored, double? value) =>
        new(Mark.PositionOf(stored.Time.UtcDateTime), value, Label: $"Revision {stored.Revision}, {Wording.Day(stored.Time)}");

    private static Chart OverTime(SiteLearning learning, string title, Axis axis, IReadOnlyList<Trace> traces) =>
        new(title, TrendCharts.Time(true), axis, traces) { Marks = learning.Marks, WhyEmpty = NoHistory };
}
