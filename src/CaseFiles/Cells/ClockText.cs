namespace RevisionGrid.CaseFiles;

/// <summary>What follows a date: nothing, or a time on the 12- or 24-hour clock, with or without an offset.</summary>
internal readonly record struct ClockText(TimeSpan TimeOfDay, TimeSpan? Offset, string? ZoneName = null)
{
    /// <summary>Null if any of the text is not understood.</summary>
    public static ClockText? Parse(ReadOnlySpan<char> text)
    {
        // Db2 joins date and time with a hyphen, which elsewhere starts an offset.
        text = text is ['-', _, _, '.', ..] ? text[1..] : text.TrimStart(" Tt:,_\u00a0");
        var time = TimeSpan.Zero;
        if (text is [>= '0' and <= '9', ..] && !TakeTime(ref text, out time))
        {
            return null;
        }

        text = text.TrimStart();
        if (text.IsEmpty)
        {
            return new ClockText(time, null);
        }

        var isZoneName = text.Length is 3 or 4 && !text.ContainsAnyExceptInRange('A', 'Z') && text is [.., 'T' or 'K' or 'Z'] and not "GMT";
        if (isZoneName)
        {
            return new ClockText(time, null, text.ToString());
        }

        if ((TakeWord(ref text, "Z") || TakeWord(ref text, "UTC") || TakeWord(ref text, "GMT")) && text.IsEmpty)
        {
            return new ClockText(time, TimeSpan.Zero);
        }

        if (text is not [('+' or '-') and var sign, .. var offset])
        {
            return null;
        }

        var hours = TakeNumber(ref offset, 1);
        _ = TakeWord(ref offset, ":");
        var minutes = offset.IsEmpty ? 0 : TakeNumber(ref offset, 2);
        var size = new TimeSpan(hours, minutes, 0);
        var signed = sign == '-' ? -size : size;
        return offset.IsEmpty && hours is >= 0 and <= 14 && minutes is >= 0 and < 60 ? new ClockText(time, signed) : null;
    }

    private static bool TakeTime(ref ReadOnlySpan<char> text, out TimeSpan time)
    {
        var hours = TakeNumber(ref text, 1);
        var minutes = TakeField(ref text);
        var seconds = TakeField(ref text);
        var fraction = 0L;
        if (text is ['.' or ',' or ':', >= '0' and <= '9', ..])
        {
            text = text[1..];
            for (var place = TimeSpan.TicksPerSecond / 10; text is [>= '0' and <= '9', ..]; place /= 10, text = text[1..])
            {
                fraction += (text[0] - '0') * place;
            }
        }

        text = text.TrimStart();
        var afternoon = TakeWord(ref text, "PM") || TakeWord(ref text, "p.m.");
        if (afternoon || TakeWord(ref text, "AM") || TakeWord(ref text, "a.m."))
        {
            var start = afternoon ? 12 : 0;
            hours = hours is >= 1 and <= 12 ? start + (hours % 12) : -1;
        }

        time = new TimeSpan(hours, minutes, seconds) + new TimeSpan(fraction);
        return hours >= 0 && minutes is >= 0 and < 60 && seconds is >= 0 and <= 60 && time <= TimeSpan.FromDays(1);
    }

    /// <summary>Minutes or seconds: 0 if they are left out.</summary>
    private static int TakeField(ref ReadOnlySpan<char> text) =>
        TakeWord(ref text, ":") || TakeWord(ref text, ".") || text is [>= '0' and <= '9', ..] ? TakeNumber(ref text, 2) : 0;

    /// <summary>Up to two digits; -1 if there are too few.</summary>
    private static int TakeNumber(ref ReadOnlySpan<char> text, int fewestDigits)
    {
        var (value, digits) = (0, 0);
        for (; digits < 2 && text is [>= '0' and <= '9', ..]; digits++, text = text[1..])
        {
            value = (value * 10) + text[0] - '0';
        }

        return digits >= fewestDigits ? value : -1;
    }

    private static bool TakeWord(ref ReadOnlySpan<char> text, string word)
    {
        var found = text.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        text = found ? text[word.Length..] : text;
        return found;
    }
}
