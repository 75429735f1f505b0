using Plotly.Blazor;
using Plotly.Blazor.Traces;
using Plotly.Blazor.Traces.ScatterLib;
using RevisionGrid.Dashboard.Layout;
using RevisionGrid.Dashboard.Views;
using Axes = Plotly.Blazor.LayoutLib;

namespace RevisionGrid.Dashboard.Charts;

/// <summary>A drawing in Plotly's terms.</summary>
internal sealed class PlotlyFigure(Drawing drawing, Appearance appearance)
{
    public static Config Config => new() { Responsive = true, DisplayModeBar = Plotly.Blazor.ConfigLib.DisplayModeBarEnum.False };

    public Plotly.Blazor.Layout Layout() =>
        new()
        {
            Height = drawing.Chart.Height,
            PaperBgColor = "rgba(0,0,0,0)",
            PlotBgColor = "rgba(0,0,0,0)",
            ShowLegend = false,
            DragMode = Axes.DragModeEnum.False,
            Font = new()
            {
                Family = Appearance.Font,
                Size = 12,
                Color = appearance.Muted,
            },
            Margin = new()
            {
                L = drawing.Chart.Y.Title.Length > 0 ? 68 : 44,
                R = 26,
                T = 12,
                B = drawing.Chart.X.Title.Length > 0 ? 44 : 26,
                Pad = 4,
            },
            HoverLabel = new()
            {
                BgColor = appearance.Surface,
                Font = new() { Family = Appearance.Font, Color = appearance.Text },
            },
            XAxis =
            [
                new()
                {
                    Title = new()
                    {
                        Text = Escape(drawing.Chart.X.Title),
                        Font = new() { Size = 12 },
                    },
                    Range = [0, 1],
                    FixedRange = true,
                    ZeroLine = false,
                    GridColor = appearance.Line,
                    TickAngle = 0,
                    TickVals = [.. drawing.X.Ticks.Select(tick => (object)drawing.X.Place(tick.Value))],
                    TickText = [.. drawing.X.Ticks.Select(tick => tick.Text)],
                },
            ],
            YAxis =
            [
                new()
                {
                    Title = new()
                    {
                        Text = Escape(drawing.Chart.Y.Title),
                        Font = new() { Size = 12 },
                    },
                    Range = [0, 1],
                    FixedRange = true,
                    ZeroLine = false,
                    GridColor = appearance.Line,
                    TickVals = [.. drawing.Y.Ticks.Select(tick => (object)drawing.Y.Place(tick.Value))],
                    TickText = [.. drawing.Y.Ticks.Select(tick => tick.Text)],
                },
            ],
        };

    public List<ITrace> Traces() =>
        [
            .. drawing.Chart.Traces.SelectMany(trace =>
                drawing.Bands(trace).Select(band => Area(band, trace.Ink.Colour(appearance.Dark) + "26"))
            ),
            .. drawing.Chart.Traces.Where(trace => trace.Shape is Shape.Bars).Select(Bars),
            .. drawing.Chart.Traces.Select(Line),
            .. drawing.Marks.GroupBy(mark => mark.Kind).SelectMany(marks => Marks(marks.Key, [.. marks])),
        ];

    // Plotly reads tags and links in any text that it is given.
    private static string Escape(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);

    private static Scatter Area((double X, double Y)[] outline, string colour) =>
        new()
        {
            X = [.. outline.Select(point => (object)point.X)],
            Y = [.. outline.Select(point => (object)point.Y)],
            Mode = ModeFlag.None,
            Fill = FillEnum.ToSelf,
            FillColor = colour,
            HoverInfo = HoverInfoFlag.Skip,
        };

    private Scatter Bars(Trace trace)
    {
        var (half, floor) = (drawing.BarWidth(trace) / 2, drawing.Y.Place(0));
        return Area(
            [
                .. drawing
                    .Lines(trace)
                    .SelectMany(line => line)
                    .SelectMany(top =>
                        new[] { (top.X - half, floor), (top.X - half, top.Y), (top.X + half, top.Y), (top.X + half, floor) }
                    ),
            ],
            trace.Ink.Colour(appearance.Dark) + "cc"
        );
    }

    private Scatter Line(Trace trace)
    {
        var colour = trace.Ink.Colour(appearance.Dark);
        var silent = trace.Shape is Shape.Guide or Shape.Thin;
        return new()
        {
            X = [.. trace.Points.Select(point => (object)drawing.X.Place(point.X))],
            Y = [.. trace.Points.Select(point => point.Y is { } y ? (object)drawing.Y.Place(y) : null)],
            Mode = trace switch
            {
                { Shape: Shape.Bars } => ModeFlag.None,
                { Shape: Shape.Rings } => ModeFlag.Markers,
                { Shape: Shape.Dots } or { Points.Count: 1 } => ModeFlag.Lines | ModeFlag.Markers,
                _ => ModeFlag.Lines,
            },
            Line = new()
            {
                Color = trace.Shape is Shape.Thin ? colour + "77" : colour,
                Width = silent ? 1 : 2,
                Dash = trace.Shape switch
                {
                    Shape.Guide => "4px,4px",
                    Shape.Dashes => "7px,4px",
                    _ => "solid",
                },
            },
            Marker = new()
            {
                Color = colour,
                Size = trace.Shape is Shape.Rings ? 14 : 6,
                Symbol = trace switch
                {
                    { Shape: Shape.Rings } => Plotly.Blazor.Traces.ScatterLib.MarkerLib.SymbolEnum.CircleOpen,
                    { Ink: Ink.Original } => Plotly.Blazor.Traces.ScatterLib.MarkerLib.SymbolEnum.Diamond,
                    _ => null,
                },
            },
            HoverInfo = silent ? HoverInfoFlag.Skip : HoverInfoFlag.Text,
            HoverTextArray = silent ? null : [.. trace.Points.Select(point => Hover(trace, point))],
        };
    }

    private string Hover(Trace trace, Point point) =>
        point.Y is not { } y
            ? ""
            : $"{Escape(point.Label ?? drawing.X.Describe(point.X))}<br>{Escape(trace.Name ?? drawing.Chart.Y.Title)}: "
                + $"<b>{Escape(drawing.Y.Describe(y))}</b>"
                + (point.Low is null ? "" : $" ({Escape(Phrases.Range(point.Low, point.High, drawing.Y.Describe))})");

    private IEnumerable<Scatter> Marks(MarkKind kind, (double X, MarkKind Kind, string[] Texts)[] marks)
    {
        var colour = kind is MarkKind.Alert ? appearance.Bad : appearance.Text;
        if (drawing.MarkLines)
        {
            yield return new()
            {
                X = [.. marks.SelectMany(mark => new object?[] { mark.X, mark.X, null })],
                Y = [.. marks.SelectMany(_ => new object?[] { 0, 1, null })],
                Mode = ModeFlag.Lines,
                Line = new()
                {
                    Color = colour + "99",
                    Width = 1,
                    Dash = "2px,3px",
                },
                HoverInfo = HoverInfoFlag.Skip,
            };
        }

        yield return new()
        {
            X = [.. marks.Select(mark => (object)mark.X)],
            Y = [.. marks.Select(_ => (object)(kind is MarkKind.Alert ? 1 : 0))],
            Mode = ModeFlag.Markers,
            ClipOnAxis = false,
            Marker = new()
            {
                Color = colour,
                Size = kind is MarkKind.Alert ? 11 : 8,
                Symbol =
                    kind is MarkKind.Alert
                        ? Plotly.Blazor.Traces.ScatterLib.MarkerLib.SymbolEnum.TriangleDown
                        : Plotly.Blazor.Traces.ScatterLib.MarkerLib.SymbolEnum.Square,
            },
            HoverInfo = HoverInfoFlag.Text,
            HoverTextArray =
            [
                .. marks.Select(mark =>
                    string.Join("<br>", mark.Texts.Take(6).Select(Escape))
                    + (mark.Texts.Length > 6 ? $"<br>and {mark.Texts.Length - 6} more" : "")
                ),
            ],
        };
    }
}
