using System.IO.Hashing;
using Parquet.Meta;
using Bytes = System.ReadOnlyMemory<byte>;

namespace RevisionGrid.CaseFiles;

/// <summary>One column of one row group, with one page and the dictionary in memory at a time.</summary>
/// <param name="hold">Told, before they are taken, the bytes that the column will hold and how many of them are newly unpacked.</param>
internal sealed class ParquetPages(Stream stream, SchemaElement column, ColumnMetaData chunk, Action<long, long> hold)
{
    private const int UsualHeaderBytes = 1 << 10;

    /// <summary>A header may carry the page's least and greatest values in full.</summary>
    private const int MostHeaderBytes = 1 << 24;

    private const int BytesPerEntry = 16;

    private readonly List<Bytes> dictionary = [];
    private long position =
        chunk.DictionaryPageOffset is > 0 and var first && (first < chunk.DataPageOffset || chunk.DataPageOffset == 0)
            ? first
            : chunk.DataPageOffset;
    private long dictionaryBytes;

    /// <summary>Each row's value, valid until the next. Null is missing.</summary>
    public IEnumerable<Bytes?> Values(long rows)
    {
        while (rows > 0)
        {
            var header = new Page(ReadHeader());
            hold(dictionaryBytes + header.PackedSize + header.Size, header.Size);
            var packed = Read(header.PackedSize);
            position += header.PackedSize;
            if (header.Checksum is { } checksum && Crc32.HashToUInt32(packed.Span) != (uint)checksum)
            {
                throw new InvalidDataException("A page fails its checksum.");
            }

            if (header.Type == PageType.DICTIONARY_PAGE)
            {
                ReadDictionary(header, packed);
            }
            else if (header.Type != PageType.INDEX_PAGE)
            {
                rows -= header.Count <= rows ? header.Count : throw new InvalidDataException("A page has more rows than its row group.");
                foreach (var value in ValuesOf(header, packed))
                {
                    yield return value;
                }
            }
        }
    }

    private IEnumerable<Bytes?> ValuesOf(Page header, Bytes packed)
    {
        var isOptional = column.RepetitionType != FieldRepetitionType.REQUIRED;
        var (levels, data) = header.Type == PageType.DATA_PAGE ? SplitFirst(header, packed, isOptional) : SplitSecond(header, packed);
        var presence = isOptional ? ParquetEncodings.Runs(levels, 1) : Enumerable.Repeat(1, int.MaxValue);

        // A page of nothing but nulls may hold no values to decode.
        IEnumerator<Bytes>? values = null;
        foreach (var isPresent in presence.Take(header.Count))
        {
            if (isPresent == 0)
            {
                yield return null;
                continue;
            }

            values ??= ParquetEncodings.Values(data, header.Count, header.Encoding, column, dictionary).GetEnumerator();
            yield return values.MoveNext() ? values.Current : throw new InvalidDataException("A page has too few values.");
        }
    }

    /// <summary>The first kind of page packs its levels, which mark the nulls, together with its values.</summary>
    private (Bytes Levels, Bytes Data) SplitFirst(Page header, Bytes packed, bool isOptional)
    {
        if (isOptional && header.LevelEncoding != Encoding.RLE)
        {
            throw new NotSupportedException($"the encoding {header.LevelEncoding}");
        }

        var page = new ByteCursor(ParquetPacking.Unpack(chunk.Codec, packed, header.Size));
        var levels = isOptional ? page.TakeCounted() : default;
        return (levels, page.Rest);
    }

    private (Bytes Levels, Bytes Data) SplitSecond(Page header, Bytes packed)
    {
        var page = new ByteCursor(packed);
        var repetitions = page.Take(header.RepetitionBytes);
        var levels = page.Take(header.LevelBytes);
        var codec = header.IsPacked ? chunk.Codec : CompressionCodec.UNCOMPRESSED;
        return (levels, ParquetPacking.Unpack(codec, page.Rest, header.Size - repetitions.Length - levels.Length));
    }

    private void ReadDictionary(Page header, Bytes packed)
    {
        dictionaryBytes += header.Size + ((long)header.Count * BytesPerEntry);
        hold(dictionaryBytes + header.PackedSize, 0);
        dictionary.Clear();
        dictionary.Capacity = header.Count;
        dictionary.AddRange(ParquetEncodings.Plain(ParquetPacking.Unpack(chunk.Codec, packed, header.Size), column).Take(header.Count));
    }

    private ThriftRecord ReadHeader()
    {
        for (var size = UsualHeaderBytes; ; size *= 4)
        {
            var window = Read(Math.Min(size, stream.Length - position));
            var bytes = new ByteCursor(window);
            try
            {
                var header = ThriftRecord.Read(bytes);
                position += window.Length - bytes.Rest.Length;
                return header;
            }
            catch (EndOfStreamException) when (window.Length == size && size < MostHeaderBytes)
            {
                // A header does not state its own length, so a long one is tried again with more bytes.
            }
        }
    }

    private Bytes Read(long count)
    {
        var bytes = new byte[count];
        stream.Position = position;
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The fields of a page's header, by their numbers in the format's definition.</summary>
    private sealed class Page(ThriftRecord header)
    {
        public PageType Type => (PageType)Whole(header[1]);

        public long Size => Whole(header[2]);

        public long PackedSize => Whole(header[3]);

        public long? Checksum => header[4];

        public int Count => Whole(Details[1]);

        public Encoding Encoding => (Encoding)Whole(Details[Type == PageType.DATA_PAGE ? 2 : 4]);

        public Encoding LevelEncoding => (Encoding)Whole(Details[3]);

        public int LevelBytes => Whole(Details[5]);

        public int RepetitionBytes => Whole(Details[6]);

        public bool IsPacked => Details[7] != 0;

        private ThriftRecord Details => header.Record(5 + (int)Type);

        private static int Whole(long? field) =>
            field is >= 0 and <= int.MaxValue ? (int)field : throw new InvalidDataException("A page's header lacks a field.");
    }
}
