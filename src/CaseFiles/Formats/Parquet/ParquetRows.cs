namespace RevisionGrid.CaseFiles;

/// <summary>
/// The rows of a Parquet file, one row group after another. A column is not unpacked until one of its cells is asked for.
/// </summary>
internal sealed class ParquetRows : RowSource
{
    private readonly InputFile file;
    private readonly ParquetFooter footer;
    private readonly Stream stream;
    private readonly OpenColumn?[] columns;
    private int group = -1;
    private int linesBeforeGroup;
    private long lastLineOfGroup;
    private long heldBytes;
    private long pageBytes;
    private long valueBytes;
    private long rowCharacters;

    public ParquetRows(InputFile file, ParquetFooter footer)
    {
        (this.file, this.footer) = (file, footer);
        Count = footer.Columns.Count;
        columns = new OpenColumn?[Count];
        stream = file.OpenStored();
    }

    /// <summary>Finding out would unpack columns that nothing reads.</summary>
    public override bool IsBlank => false;

    public override bool MoveNext()
    {
        while (Line == lastLineOfGroup)
        {
            if (group + 1 == footer.RowGroups.Count)
            {
                return false;
            }

            linesBeforeGroup = Line;
            lastLineOfGroup += footer.RowGroups[++group].NumRows;
            heldBytes = 0;
            Array.Clear(columns);
        }

        Line++;
        rowCharacters = 0;
        return true;
    }

    public override bool IsNumber(int column) => columns[column]?.Spelling.IsNumber == true;

    public override void Dispose() => stream.Dispose();

    protected override ReadOnlySpan<char> Cell(int column)
    {
        if (footer.Columns[column].IsNested)
        {
            return default;
        }

        try
        {
            var open = columns[column] ??= Open(footer.Columns[column]);
            if (open.Line < Line)
            {
                Advance(open);
            }

            return open.Text;
        }
        catch (Exception error) when (error is not (RevisionGridException or OutOfMemoryException))
        {
            throw ParquetFooter.Refusal(file, footer.Columns[column].Schema.Name, error);
        }
    }

    private OpenColumn Open(ParquetFooter.Column column)
    {
        var rowGroup = footer.RowGroups[group];
        var chunk = rowGroup.Columns[column.Chunk];
        if (chunk is not { MetaData: { } metadata, CryptoMetadata: null })
        {
            throw new NotSupportedException("encryption");
        }

        if (metadata.PathInSchema is not [var name] || name != column.Schema.Name || metadata.Type != column.Schema.Type)
        {
            throw new InvalidDataException("A row group's columns are not the schema's.");
        }

        var held = 0L;
        var pages = new ParquetPages(stream, column.Schema, metadata, (bytes, unpacked) =>
        {
            AddWithinLimit(ref pageBytes, unpacked);
            heldBytes += bytes - held;
            held = bytes;
            if (heldBytes > file.Limits.ParquetPageBytes)
            {
                var limit = $"{FileLimits.Size(file.Limits.ParquetPageBytes)} of Parquet pages at once (write smaller pages or row groups)";
                throw file.TooLarge(limit, Line);
            }
        });
        return new OpenColumn(pages.Values(rowGroup.NumRows).GetEnumerator(), new ParquetText(column.Schema)) { Line = linesBeforeGroup };
    }

    private void Advance(OpenColumn column)
    {
        const int MostBytesPerCharacter = 3;
        var length = 0;
        for (; column.Line < Line; column.Line++)
        {
            length = column.Values.MoveNext() ? column.Values.Current?.Length ?? 0 : throw new InvalidDataException("A column ends early.");

            // One long text in a dictionary may stand for every row.
            AddWithinLimit(ref valueBytes, length);
        }

        var mayFit = length <= (long)MostBytesPerCharacter * file.Limits.RowCharacters;
        var text = mayFit && column.Values.Current is { } value ? column.Spelling.Of(value.Span) : "";
        var trimmed = CellText.Trim(text);
        column.Text = trimmed.Length == text.Length ? text : trimmed.ToString();
        rowCharacters += text.Length;
        if (!mayFit || rowCharacters > file.Limits.RowCharacters)
        {
            throw file.TooLarge(file.Limits.RowText, Line);
        }
    }

    private void AddWithinLimit(ref long total, long bytes)
    {
        total += bytes;
        if (total > file.Limits.Bytes)
        {
            throw file.TooLarge(file.Limits.BytesText, Line);
        }
    }

    private sealed record OpenColumn(IEnumerator<ReadOnlyMemory<byte>?> Values, ParquetText Spelling)
    {
        public int Line { get; set; }

        public string Text { get; set; } = "";
    }
}
