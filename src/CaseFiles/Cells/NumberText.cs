using System.Globalization;

namespace RevisionGrid.CaseFiles;

/// <summary>Numbers with either decimal mark, and with thousands separated in any of the usual ways.</summary>
internal static class NumberText
{
    private const int Longest = 400;
    private const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>Takes off a percent sign, and says whether there was one.</summary>
    public static bool StripPercent(ref ReadOnlySpan<char> text)
    {
        if (text is not [.. var number, '%'])
        {
            return false;
        }

        text = number.TrimEnd();
        return true;
    }

    /// <summary>The decimal mark that the text shows.</summary>
    /// <param name="doubtful">Whether that mark could as well separate thousands, as in 1,234.</param>
    public static DecimalMark MarkOf(ReadOnlySpan<char> text, out bool doubtful)
    {
        doubtful = false;
        var last = text.LastIndexOfAny('.', ',');
        if (last < 0)
        {
            return DecimalMark.Point;
        }

        var whole = text[..last].TrimStart("+-−");
        var separatesThousands = whole.Contains(text[last]);
        doubtful =
            text.Length - last == 4 && whole is [not '0', ..] and { Length: <= 3 } && AllDigits(whole) && AllDigits(text[(last + 1)..]);
        return (text[last] == '.') != separatesThousands ? DecimalMark.Point : DecimalMark.Comma;
    }

    /// <param name="hundredths">Moves the decimal mark in the text, so that 12.3% is the very same number as 0.123.</param>
    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double number, bool hundredths = false)
    {
        if (mark == DecimalMark.Point && !hundredths && double.TryParse(text, Style, CultureInfo.InvariantCulture, out number))
        {
            return double.IsFinite(number);
        }

        number = 0;
        if (text.Length > Longest)
        {
            return false;
        }

        var exponent = 0;
        var e = text.IndexOfAny('e', 'E');
        if (e >= 0 && !int.TryParse(text[(e + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent))
        {
            return false;
        }

        Span<char> plain = stackalloc char[Longest + 16];
        var length = WithoutGrouping(e < 0 ? text : text[..e], mark == DecimalMark.Point ? '.' : ',', plain);
        return length > 0
            && plain[length..].TryWrite(CultureInfo.InvariantCulture, $"e{exponent - (hundredths ? 2L : 0L)}", out var written)
            && double.TryParse(plain[..(length + written)], Style, CultureInfo.InvariantCulture, out number)
            && double.IsFinite(number);
    }

    /// <summary>By the decimal mark that the text itself shows. Null if it is not a number.</summary>
    public static double? Of(ReadOnlySpan<char> text) => TryParse(text, MarkOf(text, out _), out var number) ? number : null;

    public static bool AllDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');

    /// <summary>Copies the number in the invariant spelling and returns its length, or 0 if its digits are not grouped in threes.</summary>
    private static int WithoutGrouping(ReadOnlySpan<char> text, char mark, Span<char> plain)
    {
        var length = 0;
        if (text is ['+' or '-' or '−', ..])
        {
            plain[length++] = text[0] == '+' ? '+' : '-';
            text = text[1..];
        }

        var point = text.IndexOf(mark);
        var whole = point < 0 ? text : text[..point];
        var grouped = !AllDigits(whole);
        for (var i = 0; i < whole.Length; i++)
        {
            var separatorIsDue = grouped && (whole.Length - i) % 4 == 0;
            var isSeparator = i > 0 && whole[0] != '0' && "., '’\u00a0\u202f\u2009".Contains(whole[i]);
            if (separatorIsDue ? !isSeparator : !char.IsAsciiDigit(whole[i]))
            {
                return 0;
            }

            if (!separatorIsDue)
            {
                plain[length++] = whole[i];
            }
        }

        if (point >= 0)
        {
            text[point..].CopyTo(plain[length..]);
            plain[length] = '.';
            length += text.Length - point;
        }

        return length;
    }
}
