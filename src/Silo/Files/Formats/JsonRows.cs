using System.Text.Json;

namespace RevisionGrid.Silo.Files;

/// <summary>JSON Lines. Each key is a column, and so is each key of <c>values</c>, as in a request to the API.</summary>
internal sealed class JsonRows : RowSource
{
    private readonly InputFile _file;
    private readonly TextReader _text;
    private readonly Dictionary<string, int> _bySpelling = [];
    private readonly Dictionary<string, int> _byFolded = [];
    private readonly List<string> _columns = [];
    private readonly List<(int Line, string Text, bool IsNumber)> _cells = [];

    public JsonRows(InputFile file, TextReader text)
    {
        _file = file;
        _text = text;
    }

    /// <summary>The keys met so far, in order of first appearance.</summary>
    public IReadOnlyList<string> Columns => _columns;

    public override bool MoveNext()
    {
        if (_text.ReadLine() is not { } line)
        {
            return false;
        }

        Line++;
        Fault = null;
        var json = CellText.Trim(line);
        try
        {
            if (!json.IsEmpty)
            {
                using var document = JsonDocument.Parse(json.Length == line.Length ? line : json.ToString());
                Add(document.RootElement, isNested: false);
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            Fault = "the line is not one whole JSON object";
        }

        Count = _columns.Count;
        return true;
    }

    public override bool IsNumber(int column) => column < Count && _cells[column].IsNumber;

    public override void Dispose() => _text.Dispose();

    protected override ReadOnlySpan<char> Cell(int column) => _cells[column].Line == Line ? CellText.Trim(_cells[column].Text) : default;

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

            var column = ColumnOf(property.Name);
            if (_cells[column].Line == Line)
            {
                Fault = $"the key {CellText.Quote(property.Name)} is given twice";
            }

            var text = value.ValueKind is JsonValueKind.String or JsonValueKind.Null ? value.GetString() : value.GetRawText();
            _cells[column] = (Line, text ?? "", value.ValueKind == JsonValueKind.Number);
        }
    }

    private int ColumnOf(string key)
    {
        if (_bySpelling.TryGetValue(key, out var column))
        {
            return column;
        }

        if (_bySpelling.Count == FileLimits.Columns)
        {
            throw _file.TooLarge(FileLimits.ColumnsText, Line);
        }

        var folded = CellText.Fold(key);
        if (!_byFolded.TryGetValue(folded, out column))
        {
            _byFolded[folded] = column = _columns.Count;
            _columns.Add(key.Trim());
            _cells.Add((0, "", false));
        }

        return _bySpelling[key] = column;
    }
}
