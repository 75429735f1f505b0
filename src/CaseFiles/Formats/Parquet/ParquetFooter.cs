using System.Buffers.Binary;
using Parquet;
using Parquet.Meta;

namespace RevisionGrid.CaseFiles;

/// <summary>A Parquet file's columns and row groups, known to be within the limits.</summary>
internal sealed class ParquetFooter
{
    private const int MostBytes = 32 << 20;
    private const int DeepestNesting = 100;
    private const int TailBytes = 8;

    private ParquetFooter(FileMetaData metadata)
    {
        RowGroups = metadata.RowGroups;
        var (next, leaves) = (1, 0);
        while (next < metadata.Schema.Count)
        {
            Columns.Add(new Column(metadata.Schema[next], leaves));
            for (var open = 1; open > 0; next++)
            {
                var children = metadata.Schema[next].NumChildren ?? 0;
                leaves += children == 0 && metadata.Schema[next].Type is not null ? 1 : 0;
                open += children - 1;
            }
        }
    }

    /// <summary>Those at the top level.</summary>
    public List<Column> Columns { get; } = [];

    public IReadOnlyList<RowGroup> RowGroups { get; }

    public static bool IsParquet(InputFile file) => file.StartsWith("PAR1"u8) && !StartsAsText(file);

    public static Table OpenTable(InputFile file)
    {
        var footer = ReadOrRefuse(file);
        var header = new Header { Cells = [.. footer.Columns.Select(column => column.Schema.Name.Trim())], Line = 0 };
        var table = new Table(file, header, (int)footer.RowGroups.Sum(group => group.NumRows), () => new ParquetRows(file, footer));
        foreach (var (index, _) in footer.Columns.Index().Where(column => column.Item.IsNested))
        {
            table.Unreadable[index] = (
                1,
                "this column holds lists or records, not one value a row. Export the value as a column of its own."
            );
        }

        return table;
    }

    /// <summary>Turns whatever a damaged file makes the decoders throw into a refusal.</summary>
    public static RevisionGridException Refusal(InputFile file, string? column, Exception error)
    {
        var cause =
            error is NotSupportedException
                ? $"the Parquet file uses {error.Message}, which is not read. Write it again with the usual settings, or as CSV."
                : "the Parquet file is damaged or cut short. Copy or export it again.";
        return file.Refuse("file", cause, column: column);
    }

    private static ParquetFooter ReadOrRefuse(InputFile file)
    {
        try
        {
            return Read(file);
        }
        catch (Exception error) when (error is not (RevisionGridException or OutOfMemoryException))
        {
            throw Refusal(file, null, error);
        }
    }

    /// <summary>A text file's first column may be named PAR1. In Parquet, control characters follow.</summary>
    private static bool StartsAsText(InputFile file)
    {
        using var stream = file.OpenStored();
        Span<byte> start = stackalloc byte[64];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        return start.Length > 4 && !start.ContainsAnyInRange((byte)0, (byte)8) && !start.ContainsAnyInRange((byte)0x0e, (byte)0x1f);
    }

    private static ParquetFooter Read(InputFile file)
    {
        using var stream = file.OpenStored();
        CheckShape(file, stream);
        var metadata = Task.Run(async () =>
            {
                await using var reader = await ParquetReader.CreateAsync(stream);
                return reader.Metadata!;
            })
            .GetAwaiter()
            .GetResult();
        if (metadata.RowGroups.Exists(group => group.NumRows < 0))
        {
            throw new InvalidDataException("A row group has a negative length.");
        }

        if (metadata.RowGroups.Sum(group => (double)group.NumRows) > file.Limits.Rows)
        {
            throw file.TooLarge(file.Limits.RowsText);
        }

        return new ParquetFooter(metadata);
    }

    /// <summary>Parquet.Net trusts the footer's counts and recurses into its schema, so both are checked before it sees them.</summary>
    private static void CheckShape(InputFile file, Stream stream)
    {
        const int SchemaField = 2;
        const int ChildrenField = 5;
        var tail = new byte[TailBytes];
        stream.Seek(-TailBytes, SeekOrigin.End);
        stream.ReadExactly(tail);
        if (!tail.AsSpan().EndsWith("PAR1"u8))
        {
            throw new InvalidDataException("The footer is absent.");
        }

        var size = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        if (size > MostBytes && size < stream.Length)
        {
            throw file.TooLarge($"{FileLimits.Size(MostBytes)} for a Parquet file's list of row groups");
        }

        stream.Seek(-TailBytes - (long)size, SeekOrigin.End);
        var footer = new byte[size];
        stream.ReadExactly(footer);
        var elements = 0;
        var childrenLeft = new Stack<long>();
        ThriftRecord.Read(new ByteCursor(footer), (field, element) =>
        {
            if (field != SchemaField)
            {
                return;
            }

            while (childrenLeft.TryPeek(out var left) && left <= 0)
            {
                childrenLeft.Pop();
            }

            if (childrenLeft.TryPop(out var siblings))
            {
                childrenLeft.Push(siblings - 1);
            }

            childrenLeft.Push(element[ChildrenField] ?? 0);
            if (elements++ > FileLimits.Columns || childrenLeft.Count > DeepestNesting)
            {
                throw file.TooLarge($"{FileLimits.ColumnsText}, nested {DeepestNesting} deep");
            }
        });
    }

    /// <param name="Chunk">Its place among each row group's chunks, of which a nested column has several.</param>
    internal sealed record Column(SchemaElement Schema, int Chunk)
    {
        public bool IsNested => Schema.Type is null || Schema.NumChildren > 0 || Schema.RepetitionType == FieldRepetitionType.REPEATED;
    }
}
