using System.Globalization;
using System.Xml.Linq;
using RevisionGrid.Dashboard.Layout;

namespace RevisionGrid.Dashboard.Charts;

/// <summary>A drawing as SVG that needs no script, for the report.</summary>
internal sealed class SvgChart(Drawing drawing)
{
    private const int Width = 440;
    private const int Left = 56;
    private const int Top = 10;
    private const int PlotWidth = Width - Left - 24;

    private static readonly Appearance Paper = new(Dark: false);

    private int Height => drawing.Chart.Height * 9 / 10;

    private int PlotHeight => Height - Top - (drawing.Chart.X.Title.Length > 0 ? 40 : 22);

    public override string ToString() =>
        Element("svg", ("viewBox", $"0 0 {Width} {Height}"), ("font-size", 12), ("fill", Paper.Muted))
            .With(
                drawing
                    .X.Ticks.Select(tick => (At: Left + X(drawing.X.Place(tick.Value)), tick.Text))
                    .Select(tick =>
                        new[]
                        {
                            Path($"M{Text(tick.At)} {Top}v{PlotHeight}", Paper.Line),
                            Label(tick.Text, tick.At, Top + PlotHeight + 16, "middle"),
                        }
                    ),
                drawing
                    .Y.Ticks.Select(tick => (At: Top + Y(drawing.Y.Place(tick.Value)), tick.Text))
                    .Select(tick =>
                        new[] { Path($"M{Left} {Text(tick.At)}h{PlotWidth}", Paper.Line), Label(tick.Text, Left - 6, tick.At + 4, "end") }
                    ),
                Label(drawing.Chart.X.Title, Left + (PlotWidth / 2), Height - 5, "middle"),
                Label(drawing.Chart.Y.Title, -Top - (PlotHeight / 2), 11, "middle").With(new XAttribute("transform", "rotate(-90)")),
                // An inner svg clips what runs past the axes.
                Element("svg", ("x", Left), ("y", Top), ("width", PlotWidth), ("height", PlotHeight))
                    .With(
                        drawing.Chart.Traces.SelectMany(trace =>
                            drawing
                                .Bands(trace)
                                .Select(band => Element("path", ("d", Through(band)), ("fill", trace.Ink.Colour(false)), ("opacity", 0.15)))
                        ),
                        drawing.Chart.Traces.Select(Trace),
                        drawing.Marks.Select(mark => Mark(X(mark.X), mark.Kind))
                    )
            )
            .ToString(SaveOptions.DisableFormatting);

    private static string Text(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    private static double X(double place) => place * PlotWidth;

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(name, attributes.Select(pair => new XAttribute(pair.Name, pair.Value)));

    private static XElement Label(string text, double x, double y, string anchor) =>
        Element("text", ("x", Text(x)), ("y", Text(y)), ("text-anchor", anchor)).With(text);

    private static XElement Path(string path, string colour, double width = 1, string dashes = "none") =>
        Element("path", ("d", path), ("fill", "none"), ("stroke", colour), ("stroke-width", width), ("stroke-dasharray", dashes));

    private double Y(double place) => (1 - place) * PlotHeight;

    private string Through((double X, double Y)[] points) =>
        "M" + string.Join(' ', points.Select(point => $"{Text(X(point.X))} {Text(Y(point.Y))}"));

    private IEnumerable<XElement> Trace(Trace trace)
    {
        var (colour, lines) = (trace.Ink.Colour(false), drawing.Lines(trace).ToArray());
        if (trace.Shape is Shape.Bars)
        {
            var width = X(drawing.BarWidth(trace));
            var bars = lines
                .SelectMany(line => line)
                .Select(top => $"M{Text(X(top.X) - (width / 2))} {PlotHeight}V{Text(Y(top.Y))}h{Text(width)}V{PlotHeight}z");
            yield return Element("path", ("d", string.Concat(bars)), ("fill", colour), ("opacity", 0.8));
            yield break;
        }

        var dashes = trace.Shape switch
        {
            Shape.Guide => "4 4",
            Shape.Dashes => "7 4",
            _ => "none",
        };
        yield return Path(string.Concat(lines.Select(Through)), colour, trace.Shape is Shape.Guide or Shape.Thin ? 1 : 1.8, dashes);
        if (trace.Shape is Shape.Dots)
        {
            var dot = trace.Ink is Ink.Original ? "m0 -4l4 4l-4 4l-4 -4z" : "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0";
            yield return Element(
                "path",
                ("d", string.Concat(lines.SelectMany(line => line).Select(point => Through([point]) + dot))),
                ("fill", colour)
            );
        }
    }

    private IEnumerable<XElement> Mark(double x, MarkKind kind)
    {
        var colour = kind is MarkKind.Alert ? Paper.Bad : Paper.Text;
        if (drawing.MarkLines)
        {
            yield return Path($"M{Text(x)} 0v{PlotHeight}", colour, 0.7, "2 3");
        }

        yield return Element(
            "path",
            ("d", kind is MarkKind.Alert ? $"M{Text(x - 4)} 0h8l-4 8z" : $"M{Text(x - 3)} {PlotHeight}v-6h6v6z"),
            ("fill", colour)
        );
    }
}

file static class Elements
{
    public static XElement With(this XElement element, params object[] content)
    {
        element.Add(content);
        return element;
    }
}
