using RevisionGrid.Dashboard.Tables;
using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Sections;

/// <summary>One line of a forest plot: the O/E of the original score and of the revision, or why there is none to draw.</summary>
public sealed record ForestRow(string Name, Estimate? Original, Estimate? Revised, string? Why)
{
    public string? Link { get; init; }

    /// <summary>Set on a line that sums up the others.</summary>
    public string? Explanation { get; init; }

    public bool RangeOnly { get; init; }

    /// <summary>The figures over all the model's sites, then the given ones.</summary>
    internal static ForestRow[] Of(Overview overview, IEnumerable<SiteOverview> sites, string? periodQuery = null) =>
        [
            .. overview.Sites.Count > 1 ? Summaries(overview) : [],
            .. sites.Select(site => new ForestRow(site.Site, site.Card.OeOriginal, site.Card.OeRevised, FigureTables.WhyNoRatio(site.Card))
            {
                Link = site.Status is null ? null : Links.Site(overview.Model, site.Site) + periodQuery,
            }),
        ];

    internal static ForestRow Of(SubgroupRow row) =>
        new(
            Phrases.Name(row),
            row.Series.Original.OeRatio,
            row.Series.Revised.OeRatio,
            row.Series.Revised.Undefined.GetValueOrDefault("oeRatio", "There are no events.")
        );

    private static ForestRow[] Summaries(Overview overview)
    {
        var (original, revised, why) = (
            overview.PooledOriginal.PooledOeRatio,
            overview.PooledRevised.PooledOeRatio,
            overview.PooledRevised.Undefined.Values.FirstOrDefault()
        );
        return
        [
            new("All cases together", overview.All.OeOriginal, overview.All.OeRevised, FigureTables.WhyNoRatio(overview.All))
            {
                Explanation = Glossary.Oe,
            },
            new("Sites, pooled", Mean(original), Mean(revised), why) { Explanation = Glossary.Pooled },
            new("Range for a new site", Range(original), Range(revised), why) { Explanation = Glossary.NewSite, RangeOnly = true },
        ];
    }

    private static Estimate? Mean(PooledEstimate? pooled) =>
        pooled is null
            ? null
            : new()
            {
                Value = pooled.Value,
                Lower = pooled.Lower,
                Upper = pooled.Upper,
            };

    private static Estimate? Range(PooledEstimate? pooled) =>
        pooled?.NewSiteLower is null
            ? null
            : new()
            {
                Value = pooled.Value,
                Lower = pooled.NewSiteLower,
                Upper = pooled.NewSiteUpper,
            };
}
