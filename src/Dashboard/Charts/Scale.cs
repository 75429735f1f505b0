using System.Globalization;
using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Charts;

/// <summary>An axis fitted to its values: where each lies from 0 to 1, and round ticks.</summary>
internal sealed class Scale
{
    private readonly Unit unit;
    private readonly double bottom;
    private readonly double top;

    public Scale(Axis axis, IEnumerable<double> values, int ticks = 5)
    {
        unit = axis.Unit;
        var placed = values.Select(Straighten).Where(double.IsFinite).DefaultIfEmpty().ToArray();
        var (low, high) = (axis.Min is { } min ? Straighten(min) : placed.Min(), axis.Max is { } max ? Straighten(max) : placed.Max());
        var margin =
            high - low > 1e-9 ? (high - low) * (unit is Unit.Time ? 0.02 : 0.06)
            : unit is Unit.Time ? 15
            : 0.1;
        bottom = axis.Min is null ? low - margin : low;
        top = Math.Max(axis.Max is null ? high + margin : high, bottom + 1e-9);
        Ticks =
        [
            .. (
                unit switch
                {
                    Unit.Time => Dates(ticks),
                    Unit.Ratio => Ratios(),
                    _ => Numbers(ticks),
                }
            ).Where(tick => Place(tick.Value) is > -1e-6 and < 1 + 1e-6),
        ];
    }

    public IReadOnlyList<(double Value, string Text)> Ticks { get; }

    public static (Scale X, Scale Y) Of(Chart chart)
    {
        var points = chart.Traces.SelectMany(trace => trace.Points).ToArray();
        var halfBar = chart.Traces.Select(trace => trace.Width / 2).DefaultIfEmpty().Max();
        return (
            new(
                chart.X,
                points.SelectMany(point => new[] { point.X - halfBar, point.X + halfBar }).Concat(chart.Marks.Select(mark => mark.Position))
            ),
            new(chart.Y, points.SelectMany(point => new[] { point.Y, point.Low, point.High }).OfType<double>(), chart.Height < 180 ? 2 : 5)
        );
    }

    /// <summary>A value beyond the ends stays beyond them, though never by so much that drawing it would overflow.</summary>
    public double Place(double value) => Math.Round(Math.Clamp((Straighten(value) - bottom) / (top - bottom), -5, 6), 4);

    public string Describe(double value) =>
        unit switch
        {
            Unit.Time => Wording.Day(Mark.TimeOf(value)),
            Unit.Percent => Wording.Percent(value),
            Unit.Count => Wording.Number(value, "N0"),
            _ => Math.Abs(value) < 1 && unit is Unit.Number ? Wording.Number(value, "0.000") : Phrases.Figure(value),
        };

    private double Straighten(double value) => unit is Unit.Ratio ? Math.Log(value) : value;

    private IEnumerable<(double Value, string Text)> Numbers(int wanted)
    {
        var rough = Math.Max((top - bottom) / (wanted + 0.5), unit is Unit.Count ? 1 : 0);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step =
            power
            * (rough / power) switch
            {
                <= 1 => 1,
                <= 2 => 2,
                <= 5 => 5,
                _ => 10,
            };
        for (var i = Math.Ceiling((bottom / step) - 1e-9); i * step <= top + (step * 1e-9); i++)
        {
            var value = (i * step) + 0.0;
            yield return (value, unit is Unit.Percent ? Wording.Number(100 * value, "0.#####") + "%" : Wording.Number(value, "#,0.#####"));
        }
    }

    private IEnumerable<(double Value, string Text)> Ratios()
    {
        double[] ratios = (top - bottom) switch
        {
            < 0.5 => [0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.6],
            < 2 => [0.2, 0.33, 0.5, 0.67, 0.8, 1, 1.25, 1.5, 2, 3, 5],
            < 5 => [0.05, 0.1, 0.25, 0.5, 1, 2, 4, 10, 20],
            _ => [0.001, 0.01, 0.1, 1, 10, 100, 1000],
        };
        return ratios.Select(ratio => (ratio, Wording.Number(ratio, "0.###")));
    }

    private IEnumerable<(double Value, string Text)> Dates(int wanted)
    {
        var days = top - bottom;
        if (days < 75)
        {
            var every = Math.Max(1, Math.Ceiling(days / wanted));
            return Enumerable
                .Range(0, wanted + 1)
                .Select(i => Math.Ceiling(bottom) + (i * every))
                .Select(day => (day, Mark.TimeOf(day).ToString("d MMM", CultureInfo.InvariantCulture)));
        }

        var rough = days / 30.4 / wanted;
        var step = rough switch
        {
            <= 1 => 1,
            <= 2 => 2,
            <= 3 => 3,
            <= 6 => 6,
            _ => 12 * (int)Math.Ceiling(rough / 12),
        };
        var start = Mark.TimeOf(Math.Max(bottom, Mark.PositionOf(Period.StartOf(12))));
        var first = ((start.Year * 12) + start.Month - 1 + step - 1) / step * step;
        return Enumerable
            .Range(0, wanted + 2)
            .Select(i => Period.StartOf(first + (i * step)))
            .Select(month => (Mark.PositionOf(month), month.ToString(step < 12 ? "MMM yyyy" : "yyyy", CultureInfo.InvariantCulture)));
    }
}
