using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using Parquet.Meta;
using static System.Buffers.Binary.BinaryPrimitives;
using Physical = Parquet.Meta.Type;

namespace RevisionGrid.CaseFiles;

/// <summary>Spells a column's values as a CSV file would hold them, so that every format is then read by the same rules.</summary>
internal sealed class ParquetText(SchemaElement column)
{
    private const long JulianDayOf1970 = 2_440_588;
    private const int MostDecimalDigits = 76;
    private const int MostDecimalBytes = 32;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly LogicalType logical = column.LogicalType ?? new LogicalType();

    public bool IsNumber => column.Type is Physical.FLOAT or Physical.DOUBLE || IsDecimal || logical.FLOAT16 is not null;

    private bool IsDecimal => logical.DECIMAL is not null || column.ConvertedType == ConvertedType.DECIMAL;

    private bool IsUnsigned => logical.INTEGER?.IsSigned == false || column.ConvertedType is ConvertedType.UINT_32 or ConvertedType.UINT_64;

    /// <summary>A float is spelt with the fewest digits that give it back at its own width, so a float32 of 0.1 is 0.1.</summary>
    public string Of(ReadOnlySpan<byte> value) =>
        column.Type switch
        {
            Physical.BOOLEAN => value[0] == 0 ? "false" : "true",
            Physical.INT32 => Integer(IsUnsigned ? ReadUInt32LittleEndian(value) : ReadInt32LittleEndian(value)),
            Physical.INT64 when IsUnsigned => ReadUInt64LittleEndian(value).ToString(Invariant),
            Physical.INT64 => Integer(ReadInt64LittleEndian(value)),
            Physical.INT96 => JulianTime(value),
            Physical.FLOAT => ReadSingleLittleEndian(value).ToString(Invariant),
            Physical.DOUBLE => ReadDoubleLittleEndian(value).ToString(Invariant),
            _ when IsDecimal && value.Length <= MostDecimalBytes => Scaled(new BigInteger(value, isUnsigned: false, isBigEndian: true)),
            _ when logical.FLOAT16 is not null => ReadHalfLittleEndian(value).ToString(Invariant),
            _ when logical.UUID is not null => new Guid(value, bigEndian: true).ToString(),
            _ => Utf8.IsValid(value) ? System.Text.Encoding.UTF8.GetString(value) : Convert.ToHexStringLower(value),
        };

    private static Int128 Ticks(long count, TimeUnit unit) =>
        unit switch
        {
            { MILLIS: not null } => (Int128)count * TimeSpan.TicksPerMillisecond,
            { MICROS: not null } => (Int128)count * TimeSpan.TicksPerMicrosecond,
            _ => count / TimeSpan.NanosecondsPerTick,
        };

    /// <summary>Nanoseconds and a day's number. It does not say which zone it is in.</summary>
    private static string JulianTime(ReadOnlySpan<byte> value)
    {
        Int128 days = ReadInt32LittleEndian(value[sizeof(long)..]) - JulianDayOf1970;
        return Time((days * TimeSpan.TicksPerDay) + (ReadInt64LittleEndian(value) / TimeSpan.NanosecondsPerTick), isUtc: false);
    }

    private static string Time(Int128 ticksSince1970, bool isUtc) =>
        Spell(ticksSince1970, isUtc ? "yyyy-MM-dd HH:mm:ss.FFFFFFF'Z'" : "yyyy-MM-dd HH:mm:ss.FFFFFFF");

    private static string Spell(Int128 ticksSince1970, string format)
    {
        var ticks = ticksSince1970 + DateTime.UnixEpoch.Ticks;
        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks ? new DateTime((long)ticks).ToString(format, Invariant) : "infinity";
    }

    private string Integer(long number) =>
        column.ConvertedType switch
        {
            _ when IsDecimal => Scaled(number),
            _ when logical.TIMESTAMP is { } stamp => Time(Ticks(number, stamp.Unit), stamp.IsAdjustedToUTC),
            _ when logical.TIME is { } clock => Spell(Ticks(number, clock.Unit), "HH:mm:ss.FFFFFFF"),
            ConvertedType.TIMESTAMP_MILLIS => Time((Int128)number * TimeSpan.TicksPerMillisecond, isUtc: true),
            ConvertedType.TIMESTAMP_MICROS => Time((Int128)number * TimeSpan.TicksPerMicrosecond, isUtc: true),
            var older when older == ConvertedType.DATE || logical.DATE is not null => Spell(
                (Int128)number * TimeSpan.TicksPerDay,
                "yyyy-MM-dd"
            ),
            _ => number.ToString(Invariant),
        };

    private string Scaled(BigInteger unscaled)
    {
        var scale = logical.DECIMAL?.Scale ?? column.Scale ?? 0;
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)scale, (uint)MostDecimalDigits);
        var digits = BigInteger.Abs(unscaled).ToString(Invariant).PadLeft(scale + 1, '0');
        var magnitude = digits.Insert(digits.Length - scale, ".").TrimEnd('0').TrimEnd('.');
        return unscaled.Sign < 0 ? $"-{magnitude}" : magnitude;
    }
}
