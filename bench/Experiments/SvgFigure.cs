using System.Net;
using System.Text;
using static System.FormattableString;

namespace RevisionGrid.Bench.Experiments;

internal sealed record Line(string Name, IReadOnlyList<Point> Points);

/// <param name="Diagonal">A calibration plot: both axes run from 0 to 1, with the line of perfect calibration.</param>
internal sealed record Panel(string Title, string XLabel, string YLabel, IReadOnlyList<Line> Lines, bool Diagonal = false);

/// <summary>A grid of line charts with one legend, as an SVG file that needs nothing else.</summary>
internal static class SvgFigure
{
    private const int PanelWidth = 320,
        PanelHeight = 240,
        Left = 56,
        Right = 24,
        Top = 28,
        Bottom = 44,
        Heading = 60;

    // Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes keep lines visible where they coincide.
    private static readonly Dictionary<string, (string Colour, string Dashes)> Styles = new()
    {
        ["original"] = ("#999999", "2 3"),
        ["challenger"] = ("#CC79A7", "2 3"),
        ["locked"] = ("#000000", "6 3"),
        ["Adam"] = ("#E69F00", "none"),
        ["cumulative"] = ("#009E73", "none"),
        ["BLR"] = ("#56B4E9", "none"),
        ["MarBLR"] = ("#0072B2", "4 4"),
        ["auto"] = ("#D55E00", "none"),
    };

    public static string Draw(string title, int columns, IReadOnlyList<Panel> panels)
    {
        var (width, height) = (columns * PanelWidth, Heading + ((panels.Count + columns - 1) / columns * PanelHeight));
        var svg = new StringBuilder();
        svg.AppendLine(
            Invariant(
                $"""<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" role="img">"""
            )
        );
        svg.AppendLine(Invariant($"""<title>{WebUtility.HtmlEncode(title)}</title><rect width="100%" height="100%" fill="#fff"/>"""));
        Text(svg, 12, 22, title, """font-size="15" font-weight="bold" """);
        foreach (var (i, name) in Styles.Keys.Intersect(panels.SelectMany(panel => panel.Lines).Select(line => line.Name)).Index())
        {
            Path(svg, [new(12 + (i * 108), 44), new(38 + (i * 108), 44)], Styles[name], 2);
            Text(svg, 43 + (i * 108), 48, name, "");
        }

        foreach (var (i, panel) in panels.Index())
        {
            svg.AppendLine(Invariant($"""<g transform="translate({i % columns * PanelWidth} {Heading + (i / columns * PanelHeight)})">"""));
            Draw(svg, panel);
            svg.AppendLine("</g>");
        }

        return svg.AppendLine("</svg>").ToString();
    }

    private static void Draw(StringBuilder svg, Panel panel)
    {
        const string Centred = """text-anchor="middle" """;
        const double MiddleX = (Left + PanelWidth - Right) / 2.0,
            MiddleY = (Top + PanelHeight - Bottom) / 2.0;
        List<Point> points = panel.Diagonal ? [new(0, 0), new(1, 1)] : [.. panel.Lines.SelectMany(line => line.Points)];
        var (xs, ys) = (Ticks(points.Select(point => point.X)), Ticks(points.Select(point => point.Y)));
        var rightmost = Math.Min(xs[^1], 1.05 * points.Max(point => point.X));
        xs = Array.FindAll(xs, x => x <= rightmost);
        Point Place(double x, double y) =>
            new(
                Left + ((x - xs[0]) / (rightmost - xs[0]) * (PanelWidth - Left - Right)),
                PanelHeight - Bottom - ((y - ys[0]) / (ys[^1] - ys[0]) * (PanelHeight - Top - Bottom))
            );

        Text(svg, Left, 18, panel.Title, """font-weight="bold" font-size="12" """);
        Text(svg, MiddleX, PanelHeight - 12, panel.XLabel, Centred);
        Text(svg, -MiddleY, 14, panel.YLabel, Centred + """transform="rotate(-90)" """);
        foreach (var y in ys)
        {
            Path(svg, [Place(xs[0], y), Place(rightmost, y)], ("#e4e4e4", "none"), 1);
            Text(svg, Left - 5, Place(xs[0], y).Y + 4, Invariant($"{y:#,0.####}"), """text-anchor="end" """);
        }

        Array.ForEach(xs, x => Text(svg, Place(x, 0).X, PanelHeight - Bottom + 15, Invariant($"{x:#,0.####}"), Centred));
        if (panel.Diagonal)
        {
            Path(svg, [Place(0, 0), Place(1, 1)], ("#c8c8c8", "none"), 1);
        }

        foreach (var line in panel.Lines)
        {
            Path(svg, line.Points.Select(point => Place(point.X, point.Y)), Styles[line.Name], 1.6);
        }
    }

    /// <summary>Round numbers that span the values.</summary>
    private static double[] Ticks(IEnumerable<double> values)
    {
        var (least, most) = (values.Min(), values.Max());
        var rough = Math.Max(most - least, 1e-3) / 5;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = power * Array.Find([1, 2, 5, 10], multiple => multiple * power >= rough * 0.999);
        var first = (int)Math.Floor((least / step) + 1e-9);
        return [.. Enumerable.Range(first, Math.Max(1, (int)Math.Ceiling((most / step) - 1e-9) - first) + 1).Select(i => i * step)];
    }

    private static void Path(StringBuilder svg, IEnumerable<Point> points, (string Colour, string Dashes) style, double width) =>
        svg.AppendLine(
            Invariant(
                $"""<polyline points="{string.Join(' ', points.Select(p => Invariant($"{p.X:0.#},{p.Y:0.#}")))}" fill="none" stroke="{style.Colour}" stroke-dasharray="{style.Dashes}" stroke-width="{width}"/>"""
            )
        );

    private static void Text(StringBuilder svg, double x, double y, string text, string attributes) =>
        svg.AppendLine(Invariant($"""<text {attributes}x="{x:0.#}" y="{y:0.#}">{WebUtility.HtmlEncode(text)}</text>"""));
}
