using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;
using Snappier;
using ZstdSharp;

namespace RevisionGrid.CaseFiles;

/// <summary>Unpacks a page to exactly the size that its header declares, whatever the packed bytes claim.</summary>
internal static class ParquetPacking
{
    public static ReadOnlyMemory<byte> Unpack(CompressionCodec codec, ReadOnlyMemory<byte> packed, long size)
    {
        if (codec == CompressionCodec.UNCOMPRESSED || size == 0)
        {
            return packed[..(int)size];
        }

        var page = new byte[size];
        var written = codec switch
        {
            CompressionCodec.SNAPPY => Snappy.GetUncompressedLength(packed.Span) == size ? Snappy.Decompress(packed.Span, page) : -1,
            CompressionCodec.GZIP => Gzip(packed, page),
            CompressionCodec.BROTLI => BrotliDecoder.TryDecompress(packed.Span, page, out var length) ? length : -1,
            CompressionCodec.ZSTD => Zstd(packed.Span, page),
            CompressionCodec.LZ4 when HadoopLz4(packed.Span, page) => page.Length,
            CompressionCodec.LZ4 or CompressionCodec.LZ4_RAW => LZ4Codec.Decode(packed.Span, page),
            _ => throw new NotSupportedException($"the compression {codec}"),
        };
        return written == size ? page : throw new InvalidDataException("A page is not of its declared size.");
    }

    private static int Gzip(ReadOnlyMemory<byte> packed, byte[] page)
    {
        using var gzip = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        var written = gzip.ReadAtLeast(page, page.Length, throwOnEndOfStream: false);
        return gzip.ReadByte() < 0 ? written : -1;
    }

    private static int Zstd(ReadOnlySpan<byte> packed, byte[] page)
    {
        using var zstd = new Decompressor();
        return zstd.Unwrap(packed, page.AsSpan());
    }

    /// <summary>Hadoop puts two lengths before each block. Other writers use the same codec's name for one bare block.</summary>
    private static bool HadoopLz4(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        while (packed.Length >= 8)
        {
            var size = BinaryPrimitives.ReadUInt32BigEndian(packed);
            var packedSize = BinaryPrimitives.ReadUInt32BigEndian(packed[4..]);
            packed = packed[8..];
            if (size > page.Length || packedSize > packed.Length || LZ4Codec.Decode(packed[..(int)packedSize], page) != size)
            {
                return false;
            }

            packed = packed[(int)packedSize..];
            page = page[(int)size..];
        }

        return packed.IsEmpty && page.IsEmpty;
    }
}
