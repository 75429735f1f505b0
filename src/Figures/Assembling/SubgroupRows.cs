using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

internal static class SubgroupRows
{
    /// <summary>A row for each level or band of each variable, and for its missing or unknown values if it has any.</summary>
    public static SubgroupRow[] Of(ModelSpec spec, MonthSummary summary)
    {
        long Cases(Subgroup group) => summary.Bins(Series.Served, group).Sums.Cases;
        var groups = Subgroup.All(spec).Where(group => group.NameIn(spec).Level is not null || Cases(group) > 0).ToArray();
        var among = Math.Max(1, groups.Count(group => Cases(group) > 0));
        var largestOf = groups.GroupBy(group => group.Input).ToDictionary(variable => variable.Key, variable => variable.MaxBy(Cases));
        return Array.ConvertAll(groups, group =>
        {
            var ((variable, level), own, largest) = (group.NameIn(spec), summary.Only(group), largestOf[group.Input]);
            return new SubgroupRow(
                variable,
                level,
                SeriesFigures.Each(own, bins => CalibrationRule.Judge(bins.Sums.Counts, among)),
                SeriesFigures.Screened(own),
                group == largest || Cases(group) < SmallCells.Least ? [] : Gaps.Of(summary, group, largest, largest.NameIn(spec).Level)
            );
        });
    }
}
