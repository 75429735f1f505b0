using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>What one week's cases say of the tide τ: their log-likelihood is about c·τ − ½ τᵀGτ. All doubles, as shares are.</summary>
/// <param name="Number">Whole weeks since 1970-01-01.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Week(double Number, LineMatrix G, Line C)
{
    private static readonly int FirstDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    public static int Of(DateTime time) => (int)Math.Floor((DateOnly.FromDateTime(time).DayNumber - FirstDay) / 7.0);

    public static DateTime Start(int number) => new(Math.Max(0, FirstDay + (7L * number)) * TimeSpan.TicksPerDay, DateTimeKind.Utc);
}

/// <summary>
/// A site's latest weeks that have a case, in order. They are counted, and not measured back from the latest, so that a case with a
/// mistyped year takes one place and does not push out the rest.
/// </summary>
internal sealed class SiteWeeks
{
    private const int Places = TideFilter.Weeks + 4;

    private readonly Kept[] weeks = new Kept[Places];
    private int count;

    /// <param name="risk">The site expert's, with the tide.</param>
    public void Add(DateTime time, Line x, Line tide, double risk, bool outcome)
    {
        if (PlaceOf(Week.Of(time)) is not { } place)
        {
            return;
        }

        var (week, residuals) = weeks[place];
        var (curvature, residual) = (risk * (1 - risk), (outcome ? 1 : 0) - risk);
        var g = week.G + (curvature * x.Outer());
        var c = week.C + (((curvature * x.Dot(tide)) + residual) * x);
        weeks[place] = new(new(week.Number, g, c), residuals + residual);
    }

    /// <summary>k (I + G T/2)⁻¹ (G, c) for each week. The inverse caps what one site can say, and k fades a week far out of line.</summary>
    public Week[] Share()
    {
        var scatterPrecision = (0.5 * TideFilter.Scale).Inverse();
        var shared = new Week[count];
        for (var i = 0; i < count; i++)
        {
            var ((number, g, c), residuals) = weeks[i];
            var tolerated = 6.25 * (0.5 + g.Intercept + (g.Intercept * g.Intercept / 4));
            var fade = Math.Min(1, tolerated / (residuals * residuals));

            // (I + G B)⁻¹ is B⁻¹ (B⁻¹ + G)⁻¹.
            var inverse = (scatterPrecision + g).Inverse();
            var first = scatterPrecision * (inverse * new Line(g.Intercept, g.Cross));
            var second = scatterPrecision * (inverse * new Line(g.Cross, g.Slope));
            var capped = new LineMatrix(first.Intercept, first.Slope, second.Slope);
            shared[i] = new(number, fade * capped, fade * (scatterPrecision * (inverse * c)));
        }

        return shared;
    }

    public void Visit(ref StateCursor cursor)
    {
        Span<double> stored = [count];
        cursor.Visit(stored);
        count = stored[0] is >= 0 and <= Places ? (int)stored[0] : throw StateCursor.Damaged();
        cursor.Visit(MemoryMarshal.Cast<Kept, double>(weeks.AsSpan(0, count)));
    }

    // Null if every place is taken by a later week.
    private int? PlaceOf(int number)
    {
        var earlier = count;
        while (earlier > 0 && weeks[earlier - 1].Week.Number >= number)
        {
            earlier--;
        }

        if (earlier < count && weeks[earlier].Week.Number == number)
        {
            return earlier;
        }

        if (count < Places)
        {
            Array.Copy(weeks, earlier, weeks, earlier + 1, count++ - earlier);
        }
        else if (earlier > 0)
        {
            Array.Copy(weeks, 1, weeks, 0, --earlier);
        }
        else
        {
            return null;
        }

        weeks[earlier] = new(new(number, default, default), 0);
        return earlier;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Kept(Week Week, double Residuals);
}
