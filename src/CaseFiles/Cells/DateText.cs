using System.Buffers;
using System.Globalization;

namespace RevisionGrid.CaseFiles;

/// <summary>A date taken apart, before anything is assumed about the order of its parts or the origin of a serial number.</summary>
internal readonly record struct DateText
{
    private static readonly DateTime ExcelOrigin = new(1899, 12, 30);
    private static readonly DateTime SasOrigin = new(1960, 1, 1);
    private static readonly SearchValues<char> FractionAndExponent = SearchValues.Create("0123456789eE+");
    private static readonly DateTimeFormatInfo English = CultureInfo.InvariantCulture.DateTimeFormat;

    public DateKind Kind { get; private init; }

    /// <summary>From UTC, if the text gave one.</summary>
    public TimeSpan? Offset => Clock.Offset;

    /// <summary>An abbreviation such as CEST, if the text gave one.</summary>
    public string? ZoneName => Clock.ZoneName;

    private Part First { get; init; }

    private Part Second { get; init; }

    private Part Third { get; init; }

    private ClockText Clock { get; init; }

    private double Serial { get; init; }

    public static DateText Parse(ReadOnlySpan<char> text)
    {
        var digits = text.IndexOfAnyExceptInRange('0', '9') is var end and >= 0 ? end : text.Length;
        if (
            digits is 8 or 12 or 14
            && text is ['1', '9', ..] or ['2', '0', ..]
            && Join(Part.Of(text[..4]), Part.Of(text[4..6]), Part.Of(text[6..8]), text[8..]) is var compact
            && compact.As(DateForm.Ymd) is not null
        )
        {
            return compact;
        }

        if (
            digits > 0
            && (digits == text.Length || (text[digits] is '.' or ',' && !text[(digits + 1)..].ContainsAnyExcept(FractionAndExponent)))
            && NumberText.TryParse(text, text.Contains(',') ? DecimalMark.Comma : DecimalMark.Point, out var serial)
        )
        {
            return new DateText { Kind = DateKind.Serial, Serial = serial };
        }

        var (first, second) = (Take(ref text), Take(ref text));
        var third = text.IsEmpty && first.Digits == 4 ? new Part(1, 2) : Take(ref text);
        return (first, second, third) switch
        {
            ({ Digits: 4 }, { Digits: 1 or 2 or Part.MonthName }, { Digits: 1 or 2 }) => Join(first, second, third, text),
            ({ Digits: 1 or 2 }, { Digits: Part.MonthName }, { Digits: 2 or 4 }) => Join(third, second, first, text),
            ({ Digits: Part.MonthName }, { Digits: 1 or 2 }, { Digits: 2 or 4 }) => Join(third, first, second, text),
            ({ Digits: 1 or 2 }, { Digits: 1 or 2 }, { Digits: 2 or 4 }) => Join(first, second, third, text, DateKind.Regional),
            _ => default,
        };
    }

    /// <summary>The time on the writer's clock, or null if the text is no date in that form. A plain date is year, month, day.</summary>
    public DateTime? As(DateForm form) =>
        (Kind, form) switch
        {
            (DateKind.Plain or DateKind.Regional, DateForm.Ymd) when Third.Digits <= 2 => Date(First, Second, Third),
            (DateKind.Regional, DateForm.Dmy) => Date(Third, Second, First),
            (DateKind.Regional, DateForm.Mdy) => Date(Third, First, Second),
            (DateKind.Serial, DateForm.Excel) => After(ExcelOrigin, TimeSpan.MillisecondsPerDay),
            (DateKind.Serial, DateForm.Sas) => After(SasOrigin, TimeSpan.MillisecondsPerDay),
            (DateKind.Serial, DateForm.SasSeconds) => After(SasOrigin, 1000),
            (DateKind.Serial, DateForm.Unix) => After(DateTime.UnixEpoch, 1000),
            (DateKind.Serial, DateForm.UnixMs) => After(DateTime.UnixEpoch, 1),
            (DateKind.Serial, DateForm.UnixDays) => After(DateTime.UnixEpoch, TimeSpan.MillisecondsPerDay),
            _ => null,
        };

    private static DateText Join(Part first, Part second, Part third, ReadOnlySpan<char> rest, DateKind kind = DateKind.Plain) =>
        ClockText.Parse(rest) is { } clock
            ? new DateText
            {
                Kind = kind,
                First = first,
                Second = second,
                Third = third,
                Clock = clock,
            }
            : default;

    /// <summary>The next number or month name, passing over a weekday and the ending of "3rd".</summary>
    private static Part Take(ref ReadOnlySpan<char> text)
    {
        while (true)
        {
            text = text.TrimStart(" ,./-\u00a0");
            var isNumber = text is [>= '0' and <= '9', ..];
            var length = 0;
            while (length < text.Length && (isNumber ? char.IsAsciiDigit(text[length]) : char.IsAsciiLetter(text[length])))
            {
                length++;
            }

            var word = text[..length];
            text = text[length..];
            if (isNumber)
            {
                text = text is ['s', 't', ..] or ['n' or 'r', 'd', ..] or ['t', 'h', ..] ? text[2..] : text;
                return length <= 4 ? Part.Of(word) : default;
            }

            if (IndexOfName(English.MonthNames, word) is var month and >= 0)
            {
                return new Part(month + 1, Part.MonthName);
            }

            if (IndexOfName(English.DayNames, word) < 0)
            {
                return default;
            }
        }
    }

    private static int IndexOfName(string[] names, ReadOnlySpan<char> word)
    {
        for (var i = 0; i < names.Length && word.Length >= 3; i++)
        {
            if (names[i].AsSpan().StartsWith(word, StringComparison.OrdinalIgnoreCase))
            {
                return i;
            }
        }

        return -1;
    }

    private DateTime? Date(Part year, Part month, Part day)
    {
        var century = year.Value < 70 ? 2000 : 1900;
        var fullYear = year.Digits == 4 ? year.Value : century + year.Value;
        var exists =
            year.Digits is 2 or 4
            && fullYear is > 1 and < 9999
            && month.Value is >= 1 and <= 12
            && day.Value >= 1
            && day.Value <= DateTime.DaysInMonth(fullYear, month.Value);
        return exists ? new DateTime(fullYear, month.Value, day.Value) + Clock.TimeOfDay : null;
    }

    private DateTime? After(DateTime origin, long unitMilliseconds) =>
        Math.Round(Serial * unitMilliseconds) is var milliseconds and < 1e14
            ? new DateTime(origin.Ticks + ((long)milliseconds * TimeSpan.TicksPerMillisecond))
            : null;

    private readonly record struct Part(int Value, int Digits)
    {
        public const int MonthName = -1;

        public static Part Of(ReadOnlySpan<char> digits) =>
            new(int.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture), digits.Length);
    }
}

internal enum DateKind
{
    None,

    /// <summary>Readable in one way only: 2025-04-03, 03APR2025.</summary>
    Plain,

    /// <summary>03/04/2025.</summary>
    Regional,

    /// <summary>45750.</summary>
    Serial,
}
