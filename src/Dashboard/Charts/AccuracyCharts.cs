using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Charts;

/// <summary>The charts of one period's risks against its outcomes.</summary>
internal static class AccuracyCharts
{
    /// <summary>Each distinct series, with its name and colour.</summary>
    public static IEnumerable<(string Name, Ink Ink, T Value)> Each<T>(this BySeries<T> series)
        where T : class
    {
        yield return (
            series is { ServedOriginal: true, Provenance: Provenance.Served } ? "Original (served)" : "Original",
            Ink.Original,
            series.Original
        );
        yield return ("Revised", Ink.Revised, series.Revised);
        if (!series.ServedOriginal && !series.ServedRevised)
        {
            yield return (Phrases.Name(series.Provenance), Ink.Served, series.Served);
        }
    }

    /// <summary>The highest risk that the charts of these periods need to reach.</summary>
    public static double Reach(params IEnumerable<Accuracy> periods) =>
        periods
            .SelectMany(period => period.Series.Each())
            .Select(series =>
                series.Value switch
                {
                    { Figures.Curve: [.., var last] } => last.Risk,
                    { Histogram: [.., var bar] } => bar.To,
                    _ => 0,
                }
            )
            .Append(1e-4)
            .Max();

    public static Chart Calibration(Accuracy accuracy, double reach) =>
        new(
            $"Calibration curves, {Wording.Of(accuracy.Stretch)}",
            new("Predicted risk", Unit.Percent, 0, Math.Min(1, 1.04 * reach)),
            new("Observed rate", Unit.Percent, 0, Math.Min(1, 1.3 * reach)),
            [
                .. Lines(accuracy, series =>
                    (series.Figures.Curve ?? []).Select(point => new Point(
                        point.Risk,
                        point.Value,
                        point.Lower,
                        point.Upper,
                        $"Predicted {Wording.Percent(point.Risk)}"
                    ))
                ),
                new("Perfect", Ink.Muted, Shape.Guide, [new(0, 0), new(1, 1)]),
            ]
        )
        {
            Height = 300,
            WhyEmpty = Why(accuracy, "curve"),
        };

    public static Chart Histogram(Accuracy accuracy, double reach)
    {
        var all = accuracy.Series.Each().ToArray();
        return new(
            $"Histogram of risks, {Wording.Of(accuracy.Stretch)}",
            new("", Unit.Percent, 0, Math.Min(1, 1.04 * reach)),
            new("Cases", Unit.Count, 0),
            [
                .. all.Select(
                    (series, i) =>
                        new Trace(
                            series.Name,
                            series.Ink,
                            Shape.Bars,
                            [
                                .. series.Value.Histogram.Select(bar => new Point(
                                    bar.From + ((bar.To - bar.From) * (0.08 + (0.84 * (i + 0.5) / all.Length))),
                                    bar.Cases,
                                    Label: $"Risks of {Phrases.Range(bar.From, bar.To, Wording.Percent)}"
                                )),
                            ]
                        )
                        {
                            Width = series.Value.Histogram is [var first, ..] ? 0.84 * (first.To - first.From) / all.Length : 0,
                        }
                ),
            ]
        )
        {
            Height = 120,
            Legend = accuracy.Series.Revised.Figures.Curve is null && accuracy.Series.Original.Figures.Curve is null,
            WhyEmpty = "No bar of the histogram has ten cases.",
        };
    }

    public static Chart Roc(Accuracy accuracy) =>
        new(
            $"ROC curves, {Wording.Of(accuracy.Stretch)}",
            new("Flagged among those without the event", Unit.Percent, 0, 1),
            new("Sensitivity", Unit.Percent, 0, 1),
            [
                .. Lines(accuracy, series => series.Roc.Select(point => new Point(point.FalseRate, point.Sensitivity))),
                new("Chance", Ink.Muted, Shape.Guide, [new(0, 0), new(1, 1)]),
            ]
        )
        {
            Height = 420,
            WhyEmpty = Why(accuracy, "auc"),
        };

    public static Chart Decision(Accuracy accuracy)
    {
        var (rate, everyone) = (accuracy.EventRate, accuracy.FlagEveryone);
        return new(
            $"Decision curve, {Wording.Of(accuracy.Stretch)}",
            new("Threshold", Unit.Percent, 0),
            new("Net benefit per 100 patients", Unit.Number, -15 * rate, 105 * rate),
            [
                .. Lines(accuracy, series =>
                    series.Decisions.Select(point => new Point(
                        point.Threshold,
                        100 * point.NetBenefit,
                        Label: $"Threshold {Wording.Percent(point.Threshold)}"
                    ))
                ),
                new("Flag everyone", Ink.Muted, Shape.Thin, [.. everyone.Select(at => new Point(at.Threshold, 100 * at.NetBenefit))]),
                new("Flag no one", Ink.Muted, Shape.Guide, [new(0, 0), new(everyone is [.., var last] ? last.Threshold : 0, 0)]),
            ]
        )
        {
            Height = 320,
            WhyEmpty = Why(accuracy, "auc"),
        };
    }

    private static IEnumerable<Trace> Lines(Accuracy accuracy, Func<SeriesAccuracy, IEnumerable<Point>> points) =>
        accuracy
            .Series.Each()
            .Select(series => new Trace(
                series.Name,
                series.Ink,
                series.Ink is Ink.Original ? Shape.Dashes : Shape.Line,
                [.. points(series.Value)]
            ))
            .Where(trace => trace.Points.Count > 0);

    private static string Why(Accuracy accuracy, string figure) =>
        accuracy.Series.Revised.Figures.Undefined.GetValueOrDefault(figure, "This curve takes ten events and ten non-events.");
}
