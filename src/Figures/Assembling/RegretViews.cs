using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Sets realised regret beside its bounds.</summary>
internal static class RegretViews
{
    /// <param name="fitted">From the cases themselves: all that the months hold, or only the latest of them.</param>
    /// <param name="months">Of any sites, from their first.</param>
    public static RegretView Of(
        RegretFigures fitted,
        bool complete,
        IEnumerable<(int Month, SummaryTotals Totals)> months,
        Timeline timeline
    )
    {
        List<RegretPoint> path = [];
        var (total, drawn) = (default(SummaryTotals), 0L);
        var byMonth = months.Where(month => month.Totals.Measured > 0).GroupBy(month => month.Month, month => month.Totals);
        foreach (var month in byMonth.OrderBy(month => month.Key))
        {
            if (path.Count == 0)
            {
                path.Add(new(timeline.Start(month.Key), After: null, 0));
            }

            total = month.Aggregate(total, (sum, site) => sum + site);
            if (total.Measured - drawn >= SmallCells.Least)
            {
                path.Add(
                    new(timeline.Start(month.Key + 1), timeline.StretchOf(new(month.Key, month.Key)), total.LossRevised - total.LossLocked)
                );
                drawn = total.Measured;
            }
        }

        if (Math.Min(total.Measured, fitted.Cases) < SmallCells.Least)
        {
            return new([], timeline.Dated, [], fitted.Sites, complete);
        }

        RegretFigure first = complete
            ? new("Type I", fitted.Cases, fitted.TypeI, fitted.TypeIBound)
            : new("Type I", total.Measured, total.LossRevised - total.LossLocked, fitted.TypeIBound);
        RegretFigure second = new("Type II", fitted.Cases, fitted.TypeII, fitted.TypeIIBound);
        return new([first, second], timeline.Dated, path, fitted.Sites, complete);
    }
}
