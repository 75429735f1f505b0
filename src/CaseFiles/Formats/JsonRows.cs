using System.Text.Json;
using System.Text.RegularExpressions;

namespace RevisionGrid.CaseFiles;

/// <summary>JSON Lines. Each key is a column, and so is each key of <c>values</c>, as in a request to the API.</summary>
internal sealed partial class JsonRows : RowSource
{
    private readonly InputFile file;
    private readonly TextReader text;
    private readonly Dictionary<string, int> bySpelling = [];
    private readonly Dictionary<string, int> byFolded = [];
    private readonly List<string> columns = [];
    private readonly Dictionary<int, (string Text, bool IsNumber)> cells = [];
    private int keyCharacters;

    public JsonRows(InputFile file, TextReader text)
    {
        this.file = file;
        this.text = text;
    }

    /// <summary>The keys met so far, in order of first appearance.</summary>
    public IReadOnlyList<string> Columns => columns;

    /// <summary>A blank line, a comment or a code fence.</summary>
    public static bool IsRemark(ReadOnlySpan<char> line) => CellText.Trim(line) is [] or ['#', ..] or ['/', '/', ..] or ['`', '`', '`', ..];

    public override bool MoveNext()
    {
        if (text.ReadLine() is not { } line)
        {
            return false;
        }

        Line++;
        Fault = null;
        cells.Clear();
        var json = CellText.Trim(line);
        try
        {
            if (!IsRemark(json))
            {
                using var document = JsonDocument.Parse(WithoutNaN(json.Length == line.Length ? line : json.ToString()));
                Add(document.RootElement, isNested: false);
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            Fault = "the line is not one whole JSON object";
        }

        Count = columns.Count;
        return true;
    }

    public override bool IsNumber(int column) => cells.GetValueOrDefault(column).IsNumber;

    public override void Dispose() => text.Dispose();

    protected override ReadOnlySpan<char> Cell(int column) => CellText.Trim(cells.GetValueOrDefault(column).Text);

    // A text that is never closed matches to the end of the line, so that it is not scanned again from every quote in it.
    [GeneratedRegex(@"""(?>[^""\\]+|\\.)*""?|\bNaN\b")]
    private static partial Regex TextOrNaN();

    /// <summary>Python writes a missing number as NaN, which JSON does not have.</summary>
    private static string WithoutNaN(string json) =>
        json.Contains("NaN", StringComparison.Ordinal)
            ? TextOrNaN().Replace(json, match => match.Value == "NaN" ? "null" : match.Value)
            : json;

    private void Add(JsonElement row, bool isNested)
    {
        foreach (var property in row.EnumerateObject())
        {
            var value = property.Value;
            if (!isNested && value.ValueKind is JsonValueKind.Object or JsonValueKind.Null && property.NameEquals("values"))
            {
                if (value.ValueKind == JsonValueKind.Object)
                {
                    Add(value, isNested: true);
                }

                continue;
            }

            var text = value.ValueKind is JsonValueKind.String or JsonValueKind.Null ? value.GetString() : value.GetRawText();
            if (!cells.TryAdd(ColumnOf(property.Name), (text ?? "", value.ValueKind == JsonValueKind.Number)))
            {
                Fault = $"the key {CellText.Quote(property.Name)} is given twice";
            }
        }
    }

    private int ColumnOf(string key)
    {
        if (bySpelling.TryGetValue(key, out var column))
        {
            return column;
        }

        // The keys together are the header, and are held to a row's limits.
        if (bySpelling.Count == FileLimits.Columns || (keyCharacters += key.Length) > file.Limits.RowCharacters)
        {
            throw file.TooLarge($"{FileLimits.ColumnsText} and {file.Limits.RowText}", Line);
        }

        var folded = CellText.Fold(key);
        if (!byFolded.TryGetValue(folded, out column))
        {
            byFolded[folded] = column = columns.Count;
            columns.Add(key.Trim());
        }

        return bySpelling[key] = column;
    }
}
