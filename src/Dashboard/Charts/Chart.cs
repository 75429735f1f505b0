namespace RevisionGrid.Dashboard.Charts;

/// <summary>What a chart shows. A page draws it with Plotly and the report as SVG, so the two cannot differ.</summary>
public sealed record Chart(string Title, Axis X, Axis Y, IReadOnlyList<Trace> Traces)
{
    public IReadOnlyList<Mark> Marks { get; init; } = [];

    public int Height { get; init; } = 280;

    public bool Legend { get; init; } = true;

    /// <summary>Shown in place of a chart that has nothing but guides.</summary>
    public string WhyEmpty { get; init; } = "There is nothing to show yet.";

    internal bool IsEmpty => !Traces.Any(trace => trace.Shape is not Shape.Guide && trace.Points.Any(point => point.Y is not null));
}

/// <summary>A ratio is drawn on a log scale, so that half and double lie equally far from 1. A time is in days since 1970.</summary>
public enum Unit
{
    Number,
    Count,
    Percent,
    Ratio,
    Time,
}

/// <summary>An end that is not given is fitted to the points.</summary>
public sealed record Axis(string Title, Unit Unit, double? Min = null, double? Max = null);

public enum Shape
{
    Line,
    Dashes,
    Dots,
    Bars,
    Guide,
    Thin,

    /// <summary>Circles around points of another trace, with no line.</summary>
    Rings,
}

public enum Ink
{
    Original,
    Revised,
    Served,
    Muted,
    First,
    Second,
    Third,
    Fourth,
    Fifth,
    Sixth,
}

/// <param name="Name">Null keeps it out of the legend.</param>
public sealed record Trace(string? Name, Ink Ink, Shape Shape, IReadOnlyList<Point> Points)
{
    /// <summary>Of a bar, in the units of the x axis.</summary>
    public double Width { get; init; }
}

/// <summary>A null Y breaks the line. Low and High make a band.</summary>
/// <param name="Label">Names the point in place of its X.</param>
public readonly record struct Point(double X, double? Y, double? Low = null, double? High = null, string? Label = null);
