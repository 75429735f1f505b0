using System.Globalization;

namespace RevisionGrid.Bench.Speed;

/// <summary>A Markdown table whose numbers keep about three figures, which is more than a shared machine repeats.</summary>
internal sealed class Table(string title, params string[] columns)
{
    private readonly List<string> rows = [];

    public Table Add(params object[] cells)
    {
        rows.Add(Row(cells.Select(Cell)));
        return this;
    }

    public override string ToString() =>
        string.Join('\n', [$"### {title}", "", Row(columns), Row(columns.Select(_ => "---")), .. rows, ""]);

    private static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    private static string Cell(object cell) =>
        cell switch
        {
            double number and >= 1000 => (Math.Round(number / 100) * 100).ToString("N0", CultureInfo.InvariantCulture),
            double number => number.ToString(
                number >= 100 || number == 0 ? "N0"
                    : number >= 10 ? "N1"
                    : "N2",
                CultureInfo.InvariantCulture
            ),
            int number => number.ToString("N0", CultureInfo.InvariantCulture),
            _ => cell.ToString() ?? "",
        };
}
