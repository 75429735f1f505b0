using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

internal static class SubgroupRows
{
    /// <summary>A row for each level of each category, and for its missing or unknown values if it has any.</summary>
    public static SubgroupRow[] Of(ModelSpec spec, MonthSummary summary)
    {
        SiteCounts Served(Subgroup group) => summary.Bins(Series.Served, group).Sums.Counts;
        var groups = Subgroup.All(spec).Where(group => group.NameIn(spec).Level is not null || Served(group).Cases > 0).ToArray();
        var among = Math.Max(1, groups.Count(group => Served(group).Cases > 0));
        return Array.ConvertAll(groups, group =>
        {
            var (variable, level) = group.NameIn(spec);
            return new SubgroupRow(
                variable,
                level,
                CalibrationRule.Judge(Served(group), among),
                SeriesFigures.Screened(summary.Only(group))
            );
        });
    }
}
