using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>The sums over some months of one site. There are none for fewer than ten measured cases.</summary>
public sealed class MeasuredMonths
{
    /// <summary>With this many events, an O/E near 1 rules out an error by half.</summary>
    private const int EnoughEvents = 60;

    private MeasuredMonths(Period months, SummaryTotals totals) => (Months, Totals) = (months, totals);

    public Period Months { get; }

    internal SummaryTotals Totals { get; }

    internal static MeasuredMonths? Of(IEnumerable<SiteMonthTotals> rows)
    {
        var measured = rows.Where(row => row.Totals.Measured > 0).ToList();
        return measured.Sum() is { Measured: >= SmallCells.Least } totals
            ? new(new(measured.Min(row => row.Month), measured.Max(row => row.Month)), totals)
            : null;
    }

    /// <summary>As few of the latest months as hold enough events to judge by.</summary>
    internal static MeasuredMonths? Latest(IEnumerable<SiteMonthTotals> rows)
    {
        List<SiteMonthTotals> taken = [];
        foreach (var row in rows.OrderByDescending(row => row.Month))
        {
            taken.Add(row);
            if (taken.Sum() is var totals && Math.Max(totals.Events, totals.ExpectedServed) >= EnoughEvents)
            {
                break;
            }
        }

        return Of(taken);
    }
}
