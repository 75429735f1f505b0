using System.Buffers.Binary;
using Parquet.Meta;
using Bytes = System.ReadOnlyMemory<byte>;
using Physical = Parquet.Meta.Type;

namespace RevisionGrid.CaseFiles;

/// <summary>
/// A page's values, one at a time, so that a few bytes that stand for millions of values take no memory. Each is given as its plain bytes,
/// valid until the next. Parquet.Net's own decoder holds a whole row group, and misreads run-length booleans without an error.
/// </summary>
internal static class ParquetEncodings
{
    private static readonly Bytes[] Booleans = [new byte[] { 0 }, new byte[] { 1 }];

    public static IEnumerable<Bytes> Values(Bytes page, long count, Encoding encoding, SchemaElement column, List<Bytes> dictionary) =>
        encoding switch
        {
            Encoding.PLAIN => Plain(page, column),
            Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY => Indexed(page, dictionary),
            Encoding.RLE when column.Type == Physical.BOOLEAN => Runs(page[sizeof(int)..], 1).Select(bit => Booleans[bit]),
            Encoding.DELTA_BINARY_PACKED => Integers(page, count, Width(column)),
            Encoding.DELTA_LENGTH_BYTE_ARRAY => LengthsFirst(page, count),
            Encoding.DELTA_BYTE_ARRAY => SharedPrefixes(page, count),
            Encoding.BYTE_STREAM_SPLIT => Split(page, Width(column)),
            _ => throw new NotSupportedException($"the encoding {encoding}"),
        };

    public static IEnumerable<Bytes> Plain(Bytes page, SchemaElement column)
    {
        var bytes = new ByteCursor(page);
        for (var i = 0L; ; i++)
        {
            yield return column.Type switch
            {
                Physical.BOOLEAN => Booleans[Bits(page.Span, i, 1)],
                Physical.BYTE_ARRAY => bytes.TakeCounted(),
                _ => bytes.Take(Width(column)),
            };
        }
    }

    /// <summary>Runs of one number, mixed with groups of eight packed numbers.</summary>
    public static IEnumerable<int> Runs(Bytes data, int bitWidth)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bitWidth, 32);
        var bytes = new ByteCursor(data);
        while (true)
        {
            var head = bytes.Unsigned();
            var isPacked = (head & 1) == 1;
            var count = checked((int)(head >>> 1) * (isPacked ? 8L : 1L));
            var size = isPacked ? count / 8 * bitWidth : (bitWidth + 7) / 8;

            // Some writers leave out the padding of the last group.
            var run = bytes.Take(Math.Min(size, bytes.Rest.Length));
            for (var i = 0L; i < count; i++)
            {
                yield return (int)Bits(run.Span, isPacked ? i : 0, bitWidth);
            }
        }
    }

    private static int Width(SchemaElement column) =>
        column.Type switch
        {
            Physical.INT32 or Physical.FLOAT => 4,
            Physical.INT64 or Physical.DOUBLE => 8,
            Physical.INT96 => 12,
            _ => column.TypeLength is > 0 and var length ? length : throw new InvalidDataException("A column has no width."),
        };

    /// <summary>The number at an index, among numbers of that many bits packed lowest bit first.</summary>
    private static long Bits(ReadOnlySpan<byte> packed, long index, int bitWidth)
    {
        var start = index * bitWidth;
        var number = 0L;
        var taken = 0;
        while (taken < bitWidth)
        {
            var offset = (int)((start + taken) & 7);
            var count = Math.Min(8 - offset, bitWidth - taken);
            var part = (packed[(int)((start + taken) >> 3)] >> offset) & ((1 << count) - 1);
            number |= (long)part << taken;
            taken += count;
        }

        return number;
    }

    private static IEnumerable<Bytes> Indexed(Bytes page, List<Bytes> dictionary)
    {
        var bitWidth = page.Span[0];
        var indexes = bitWidth == 0 ? Enumerable.Repeat(0, int.MaxValue) : Runs(page[1..], bitWidth);
        return indexes.Select(index => dictionary[index]);
    }

    /// <summary>A first number, then blocks of packed differences. Leaves the cursor after the last.</summary>
    private static IEnumerable<long> Deltas(ByteCursor bytes, long most)
    {
        var blockSize = checked((int)bytes.Unsigned());
        var parts = checked((int)bytes.Unsigned());
        var left = bytes.Unsigned();
        var number = bytes.Signed();
        if (parts <= 0 || blockSize < parts || left > most)
        {
            throw new InvalidDataException("A page's blocks do not fit it.");
        }

        if (left-- > 0)
        {
            yield return number;
        }

        while (left > 0)
        {
            var smallest = bytes.Signed();
            var bitWidths = bytes.Take(parts);
            for (var part = 0; part < parts && left > 0; part++)
            {
                int bitWidth = bitWidths.Span[part];
                ArgumentOutOfRangeException.ThrowIfGreaterThan(bitWidth, 64);
                var packed = bytes.Take(Math.Min((long)(blockSize / parts) * bitWidth / 8, bytes.Rest.Length));
                for (var i = 0; i < blockSize / parts && left > 0; i++, left--)
                {
                    number += smallest + Bits(packed.Span, i, bitWidth);
                    yield return number;
                }
            }
        }
    }

    private static IEnumerable<Bytes> Integers(Bytes page, long count, int width)
    {
        var value = new byte[sizeof(long)];
        foreach (var number in Deltas(new ByteCursor(page), count))
        {
            BinaryPrimitives.WriteInt64LittleEndian(value, number);
            yield return value.AsMemory(0, width);
        }
    }

    private static ByteCursor AfterDeltas(Bytes page, long count)
    {
        var bytes = new ByteCursor(page);
        _ = Deltas(bytes, count).LastOrDefault();
        return bytes;
    }

    private static IEnumerable<Bytes> LengthsFirst(Bytes page, long count)
    {
        var texts = AfterDeltas(page, count);
        return Deltas(new ByteCursor(page), count).Select(length => texts.Take((int)length));
    }

    private static IEnumerable<Bytes> SharedPrefixes(Bytes page, long count)
    {
        var suffixes = LengthsFirst(AfterDeltas(page, count).Rest, count);
        byte[] value = [];
        foreach (var (shared, suffix) in Deltas(new ByteCursor(page), count).Zip(suffixes))
        {
            value = [.. value.AsSpan(0, (int)shared), .. suffix.Span];
            yield return value;
        }
    }

    /// <summary>Every value's first byte, then every value's second, and so on.</summary>
    private static IEnumerable<Bytes> Split(Bytes page, int width)
    {
        var count = page.Length / width;
        var value = new byte[Math.Min(width, page.Length)];
        for (var i = 0; i < count; i++)
        {
            for (var part = 0; part < width; part++)
            {
                value[part] = page.Span[(part * count) + i];
            }

            yield return value;
        }
    }
}
