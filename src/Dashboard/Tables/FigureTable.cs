using System.Text;
using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Tables;

/// <summary>A table as a page, the report and a CSV file all give it, so that what is suppressed in one is suppressed in each.</summary>
/// <param name="Name">Names the table, and its file.</param>
public sealed record FigureTable(string Name, IReadOnlyList<Column> Columns, IReadOnlyList<Cell[]> Rows)
{
    internal string FileName => Name.ToLowerInvariant().Replace(' ', '-').Replace("%", "", StringComparison.Ordinal) + ".csv";

    /// <summary>Numbers at full precision. An interval takes two more columns, and the last column says why any cell is empty.</summary>
    internal string Csv()
    {
        var csv = new StringBuilder();
        var header = Columns.SelectMany(column =>
            column.Kind is ColumnKind.Estimate ? [column.Title, $"{column.Title} lower", $"{column.Title} upper"] : new[] { column.Title }
        );
        csv.Append(CsvText.Row(header.Append("Notes"))).Append("\r\n");
        foreach (var row in Rows)
        {
            var cells = Columns
                .Zip(row)
                .SelectMany(pair =>
                    pair.First.Kind is ColumnKind.Estimate
                        ? [pair.Second.Value, pair.Second.Lower, pair.Second.Upper]
                        : new[] { pair.Second.Value }
                );
            csv.Append(CsvText.Row(cells.Append(string.Join(' ', row.Select(cell => cell.Why).OfType<string>().Distinct()))))
                .Append("\r\n");
        }

        return csv.ToString();
    }

    /// <summary>
    /// Sorts by a column's key, descending if it starts with a minus. Empty cells go last, and an unknown key changes nothing.
    /// </summary>
    internal FigureTable Sorted(string? sort)
    {
        if (Columns.Select(column => column.Key).ToList().IndexOf(sort?.TrimStart('-') ?? "") is not (>= 0 and var index))
        {
            return this;
        }

        var sign = sort!.StartsWith('-') ? -1 : 1;
        var order = Comparer<Cell>.Create((a, b) => sign * Compare(a, b));
        return this with { Rows = [.. Rows.OrderBy(row => row[index].Value is null).ThenBy(row => row[index], order)] };
    }

    private static int Compare(Cell a, Cell b) =>
        a switch
        {
            { Headline: { } headline } => Nullable.Compare(headline.Standing, b.Headline?.Standing),
            { Value: string text } => NameOrder.Comparer.Compare(text, (string?)b.Value),
            _ => Comparer<object?>.Default.Compare(a.Value, b.Value),
        };
}

public enum ColumnKind
{
    Text,
    Number,
    Estimate,
}

public sealed record Column(string Title, ColumnKind Kind = ColumnKind.Text, string? Explanation = null)
{
    internal string Key => string.Concat(Title.Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant();
}

/// <param name="Value">What is sorted and downloaded.</param>
public sealed record Cell(string Text, object? Value)
{
    /// <summary>A second, quieter line.</summary>
    public string? Note { get; init; }

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    public string? Link { get; init; }

    public Headline? Headline { get; init; }

    /// <summary>Why the figure, or its interval, is missing.</summary>
    public string? Why { get; init; }

    internal static Cell Suppressed { get; } = new("<10", null) { Why = SmallCells.Reason };

    internal static Cell Of(string text) => new(text, text);

    internal static Cell Missing(string? why) => new("–", null) { Why = why };

    internal static Cell Count(long count) => new(Wording.Count(count), count);

    /// <summary>A count of patients, which is suppressed if small.</summary>
    internal static Cell Patients(long count) => SmallCells.Hide(count) ? Suppressed : Count(count);

    /// <summary>The cases behind some figures, which give no count for a small cell.</summary>
    internal static Cell Patients(MetricSet figures) => figures.Undefined.ContainsKey("cases") ? Suppressed : Count(figures.Cases);

    internal static Cell Of(double? value, Func<double, string> format, string? why) =>
        value is { } number ? new(format(number), number) : Missing(why);

    internal static Cell Of(Estimate? estimate, Func<double, string> format, string? why) =>
        estimate is null
            ? Missing(why)
            : new(format(estimate.Value), estimate.Value)
            {
                Note = estimate.Lower is null ? null : Phrases.Range(estimate.Lower, estimate.Upper, format),
                Lower = estimate.Lower,
                Upper = estimate.Upper,
                Why = estimate.Lower is null ? $"No interval. {why}" : null,
            };

    internal static Cell Of(Headline headline) => Of(headline.Text) with { Headline = headline, Note = headline.Evidence };
}
