using System.Buffers;
using System.Buffers.Binary;

namespace RevisionGrid.Grains;

/// <summary>Short forms for what is stored with every case. Each reads back exactly what was written.</summary>
internal static class Compact
{
    // A number is its eight bytes, the highest first. Only numbers below 1e-250 start with one of these, and they follow Tiny.
    private const byte MostDecimals = 6;
    private const byte Tiny = 7;
    private const byte Missing = 8;
    private const byte Text = 9;

    // Every number from 2^-15 to just below 1 has this highest byte, and a second that is not Other.
    private const byte RiskByte = 0x3F;
    private const byte Other = 0xFF;

    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdef");
    private static readonly long Epoch = new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc).Ticks;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];

    private static ReadOnlySpan<long> TimeUnits => [TimeSpan.TicksPerMinute, TimeSpan.TicksPerSecond, TimeSpan.TicksPerMillisecond, 1];

    public static void WriteSigned(this BinaryWriter writer, long value) => writer.Write7BitEncodedInt64((value << 1) ^ (value >> 63));

    public static long ReadSigned(this StoredReader reader)
    {
        var folded = reader.Read7BitEncodedInt64();
        return (folded >>> 1) ^ -(folded & 1);
    }

    /// <summary>Record numbers and hashed pseudonyms take half a byte for each character.</summary>
    public static void WriteId(this BinaryWriter writer, string id)
    {
        var isHex = id.Length % 2 == 0 && !id.AsSpan().ContainsAnyExcept(HexDigits);
        var bytes = isHex ? Convert.FromHexString(id) : System.Text.Encoding.UTF8.GetBytes(id);
        writer.Write7BitEncodedInt((bytes.Length << 1) | (isHex ? 1 : 0));
        writer.Write(bytes);
    }

    public static string ReadId(this StoredReader reader)
    {
        var (length, isHex) = reader.ReadCountAndFlag();
        var bytes = length <= 256 ? stackalloc byte[length] : new byte[length];
        reader.ReadExactly(bytes);
        return isHex ? Convert.ToHexStringLower(bytes) : System.Text.Encoding.UTF8.GetString(bytes);
    }

    /// <summary>In the largest unit that loses nothing.</summary>
    public static void WriteShortTime(this BinaryWriter writer, DateTime time)
    {
        var (ticks, unit) = (time.Ticks - Epoch, 0);
        while (ticks % TimeUnits[unit] != 0)
        {
            unit++;
        }

        // Shifted, the ticks of the years after 9000 overflow into the sign, which reading undoes.
        writer.WriteSigned(((ticks / TimeUnits[unit]) << 2) | (long)unit);
    }

    public static DateTime ReadShortTime(this StoredReader reader)
    {
        var stored = reader.ReadSigned();
        var ticks = Epoch + ((stored >> 2) * TimeUnits[(int)(stored & 3)]);
        return Ticks.Utc(ticks & ((1L << 62) - 1));
    }

    /// <summary>A measurement such as 37.2 takes three bytes, and a number with all its digits eight.</summary>
    public static void WriteNumber(this BinaryWriter writer, double value)
    {
        if (BitConverter.DoubleToInt64Bits(value) == BitConverter.DoubleToInt64Bits(double.NaN))
        {
            writer.Write(Missing);
        }
        else if (AsDecimal(value) is var (digits, decimals))
        {
            writer.Write(decimals);
            writer.WriteSigned(digits);
        }
        else
        {
            Span<byte> bytes = [Tiny, 0, 0, 0, 0, 0, 0, 0, 0];
            BinaryPrimitives.WriteDoubleBigEndian(bytes[1..], value);
            writer.Write(bytes[1] <= Text ? bytes : bytes[1..]);
        }
    }

    public static double ReadNumber(this StoredReader reader) => reader.ReadNumber(reader.ReadByte());

    /// <summary>For a number that is usually a probability with all its digits, which takes seven bytes.</summary>
    public static void WriteRisk(this BinaryWriter writer, double value)
    {
        Span<byte> bytes = stackalloc byte[sizeof(double)];
        BinaryPrimitives.WriteDoubleBigEndian(bytes, value);
        if (bytes is [RiskByte, not Other, ..] && AsDecimal(value) is null)
        {
            writer.Write(bytes[1..]);
        }
        else
        {
            writer.Write(Other);
            writer.WriteNumber(value);
        }
    }

    public static double ReadRisk(this StoredReader reader)
    {
        var second = reader.ReadByte();
        return second == Other ? reader.ReadNumber() : reader.ReadRest([RiskByte, second]);
    }

    public static void WriteValues(this BinaryWriter writer, CaseValue[] values)
    {
        writer.Write7BitEncodedInt(values.Length);
        foreach (var value in values)
        {
            if (value.Text is { } text)
            {
                writer.Write(Text);
                writer.Write(text);
            }
            else
            {
                writer.WriteNumber(value.Number ?? double.NaN);
            }
        }
    }

    public static CaseValue[] ReadValues(this StoredReader reader) =>
        reader.ReadList(static reader =>
            reader.ReadByte() switch
            {
                Missing => default(CaseValue),
                Text => reader.ReadString(),
                var first => reader.ReadNumber(first),
            }
        );

    private static (long Digits, byte Decimals)? AsDecimal(double value)
    {
        if (!(Math.Abs(value) < 1e6))
        {
            return null;
        }

        var (digits, decimals) = ((long)Math.Round(value * PowersOfTen[MostDecimals]), MostDecimals);
        if (BitConverter.DoubleToInt64Bits(digits / PowersOfTen[decimals]) != BitConverter.DoubleToInt64Bits(value))
        {
            return null;
        }

        // The quotient is the same number, so it rounds to the same bits.
        for (; decimals > 0 && digits % 10 == 0; decimals--)
        {
            digits /= 10;
        }

        return (digits, decimals);
    }

    private static double ReadNumber(this StoredReader reader, byte first) =>
        first switch
        {
            <= MostDecimals => reader.ReadSigned() / PowersOfTen[first],
            Tiny => reader.ReadRest([]),
            Missing => double.NaN,
            _ => reader.ReadRest([first]),
        };

    private static double ReadRest(this StoredReader reader, ReadOnlySpan<byte> start)
    {
        Span<byte> bytes = stackalloc byte[sizeof(double)];
        start.CopyTo(bytes);
        reader.ReadExactly(bytes[start.Length..]);
        return BinaryPrimitives.ReadDoubleBigEndian(bytes);
    }
}
