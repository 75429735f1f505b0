using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Charts;

/// <summary>A chart laid out on the unit square.</summary>
internal sealed class Drawing
{
    public Drawing(Chart chart)
    {
        Chart = chart;
        (X, Y) = Scale.Of(chart);
    }

    public Chart Chart { get; }

    public Scale X { get; }

    public Scale Y { get; }

    /// <summary>Marks too close to tell apart are drawn as one.</summary>
    public IEnumerable<(double X, MarkKind Kind, string[] Texts)> Marks =>
        Chart
            .Marks.GroupBy(mark => (Math.Round(X.Place(mark.Position) * 60), mark.Kind))
            .Select(near => (X.Place(near.First().Position), near.Key.Kind, near.Select(Wording.Of).ToArray()));

    /// <summary>With many marks, their lines would hide the figures.</summary>
    public bool MarkLines => Chart.Marks.Count <= 12;

    /// <summary>The unbroken stretches of a trace's line.</summary>
    public IEnumerable<(double X, double Y)[]> Lines(Trace trace) =>
        Runs(trace, point => point.Y is not null).Select(run => run.Select(point => (X.Place(point.X), Y.Place(point.Y!.Value))).ToArray());

    /// <summary>The outlines of a trace's band.</summary>
    public IEnumerable<(double X, double Y)[]> Bands(Trace trace) =>
        Runs(trace, point => point is { Low: not null, High: not null })
            .Select(run =>
                run.Select(point => (X.Place(point.X), Y.Place(point.High!.Value)))
                    .Concat(Enumerable.Reverse(run).Select(point => (X.Place(point.X), Y.Place(point.Low!.Value))))
                    .ToArray()
            );

    public double BarWidth(Trace trace) => trace.Points is [var first, ..] ? X.Place(first.X + trace.Width) - X.Place(first.X) : 0;

    private static IEnumerable<List<Point>> Runs(Trace trace, Func<Point, bool> present)
    {
        List<Point> run = [];
        foreach (var point in trace.Points.Append(default))
        {
            if (present(point))
            {
                run.Add(point);
            }
            else if (run.Count > 0)
            {
                yield return run;
                run = [];
            }
        }
    }
}
