namespace RevisionGrid.CaseFiles;

/// <summary>
/// The numbers and nested records of a record in Thrift's compact protocol, in which Parquet writes its footer and page headers.
/// </summary>
internal sealed class ThriftRecord
{
    private const int DeepestNesting = 16;

    private readonly Dictionary<long, long> numbers = [];
    private readonly Dictionary<long, ThriftRecord> records = [];

    private enum Kind
    {
        True = 1,
        False,
        Byte,
        Short,
        Int,
        Long,
        Double,
        Binary,
        List,
        Set,
        Record = 12,
    }

    /// <summary>A field that is a whole number, or 1 or 0 for true or false.</summary>
    public long? this[int field] => numbers.TryGetValue(field, out var number) ? number : null;

    /// <param name="listed">Given each record of the outermost lists, with its list's field. Lists are not kept.</param>
    public static ThriftRecord Read(ByteCursor bytes, Action<long, ThriftRecord>? listed = null) => Read(bytes, listed, depth: 0);

    public ThriftRecord Record(int field) => records.GetValueOrDefault(field) ?? throw new InvalidDataException("A record is absent.");

    private static ThriftRecord Read(ByteCursor bytes, Action<long, ThriftRecord>? listed, int depth)
    {
        var record = new ThriftRecord();
        var field = 0L;
        while (bytes.Byte() is > 0 and var head)
        {
            var step = head >> 4;
            field = step == 0 ? bytes.Signed() : field + step;
            var kind = (Kind)(head & 0xf);
            if (field is < 0 or > byte.MaxValue)
            {
                throw new InvalidDataException("A record has more fields than any of Parquet's.");
            }

            if (kind is Kind.True or Kind.False)
            {
                record.numbers[field] = kind == Kind.True ? 1 : 0;
            }
            else
            {
                record.ReadValue(bytes, field, kind, listed, depth);
            }
        }

        return record;
    }

    private static void PassList(ByteCursor bytes, long field, Action<long, ThriftRecord>? listed, int depth)
    {
        var head = bytes.Byte();
        var count = head >> 4 == 0xf ? bytes.Unsigned() : head >> 4;
        var item = new ThriftRecord();
        for (var i = 0UL; i < (ulong)count; i++)
        {
            item.ReadValue(bytes, field, (Kind)(head & 0xf), null, depth);
            if (item.records.Remove(field, out var record))
            {
                listed?.Invoke(field, record);
            }
        }
    }

    private void ReadValue(ByteCursor bytes, long field, Kind kind, Action<long, ThriftRecord>? listed, int depth)
    {
        switch (kind)
        {
            case Kind.True or Kind.False or Kind.Byte:
                numbers[field] = bytes.Byte();
                break;
            case Kind.Short or Kind.Int or Kind.Long:
                numbers[field] = bytes.Signed();
                break;
            case Kind.Double:
                bytes.Take(sizeof(double));
                break;
            case Kind.Binary:
                bytes.Take(bytes.Unsigned());
                break;
            case Kind.List or Kind.Set when depth < DeepestNesting:
                PassList(bytes, field, listed, depth + 1);
                break;
            case Kind.Record when depth < DeepestNesting:
                records[field] = Read(bytes, null, depth + 1);
                break;
            default:
                throw new InvalidDataException("A field is of no known kind, or is nested too deeply.");
        }
    }
}
