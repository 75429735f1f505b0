using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>The cases that a query selects. Whole months come from the summaries, and part of a month from its cases.</summary>
internal sealed class SelectedCases
{
    private readonly Designs designs;
    private readonly RevisionModel model;
    private readonly (DateTime From, DateTime To)[] partMonths;
    private readonly int firstWholeMonth;
    private readonly int lastWholeMonth;
    private IReadOnlyList<(CaseIndex Cases, string Name)> sites = [];
    private IReadOnlyList<SiteMonth> stored = [];

    private SelectedCases(Designs designs, MetricsQuery query)
    {
        (this.designs, model) = (designs, designs.Latest);
        Subgroup = query.Subgroup is null ? null : Parse(model.Spec, query.Subgroup);
        var from = query.From?.UtcDateTime ?? DateTime.MinValue;
        var to = query.To?.UtcDateTime ?? MonthSummary.StartOf(MonthSummary.MonthOf(DateTime.MaxValue));
        if (from >= to || from.Year == DateTime.MaxValue.Year)
        {
            throw RevisionGridException.Invalid("from", "from must be before to, and before the year 9999.");
        }

        var (fromMonth, toMonth) = (MonthSummary.MonthOf(from), MonthSummary.MonthOf(to));
        (firstWholeMonth, lastWholeMonth) = (from == MonthSummary.StartOf(fromMonth) ? fromMonth : fromMonth + 1, toMonth - 1);
        (DateTime From, DateTime To)[] ends =
            fromMonth == toMonth ? [(from, to)] : [(from, MonthSummary.StartOf(firstWholeMonth)), (MonthSummary.StartOf(toMonth), to)];
        partMonths = Array.FindAll(ends, end => end.From < end.To);
    }

    public Subgroup? Subgroup { get; }

    /// <summary>The last month with imported history, once <see cref="ByMonth"/> has been read through.</summary>
    public int? LastReplayedMonth { get; private set; }

    public bool CutsAMonth => partMonths.Length > 0;

    public static async Task<SelectedCases> Read(Readings readings, Caller caller, ModelRecord model, MetricsQuery query)
    {
        var cases = new SelectedCases(model.Designs, query);
        cases.stored = await readings.Months(caller, model.Name, query.Site, cases.firstWholeMonth, cases.lastWholeMonth);
        var sites = await readings.SitesInScope(caller, model.Name, query.Site);
        cases.sites = [.. sites.Select(site => (readings.Cases(model, site.Id, site.Name), site.Name))];
        return cases;
    }

    /// <summary>Each site over the whole period, narrowed to the subgroup.</summary>
    public async IAsyncEnumerable<MonthSummary> BySite()
    {
        var months = stored.ToLookup(month => month.Site);
        foreach (var (cases, name) in sites)
        {
            var summary = new MonthSummary(model);
            foreach (var part in partMonths)
            {
                await Measure(summary, cases, part);
            }

            yield return Narrowed(summary, months[name], subgroups: false);
        }
    }

    /// <summary>Each month in order, with its sites merged, narrowed to the subgroup.</summary>
    /// <param name="subgroups">Whether to keep every subgroup, when the query names none.</param>
    public async IAsyncEnumerable<(int Month, MonthSummary Summary)> ByMonth(bool subgroups)
    {
        var whole = stored.ToLookup(month => month.Month);
        var parts = partMonths.ToDictionary(part => MonthSummary.MonthOf(part.From));
        foreach (var month in whole.Select(group => group.Key).Union(parts.Keys).Order())
        {
            var summary = new MonthSummary(model);
            foreach (var (cases, _) in parts.ContainsKey(month) ? sites : [])
            {
                await Measure(summary, cases, parts[month]);
            }

            yield return (month, Narrowed(summary, whole[month], subgroups));
        }
    }

    private static Subgroup Parse(ModelSpec spec, string text)
    {
        const int Listed = 30;
        var known = (
            from candidate in Revision.Subgroup.All(spec)
            let name = candidate.NameIn(spec)
            where name.Level is not null
            select (Name: $"{name.Variable}={name.Level}", Subgroup: candidate)
        ).ToList();
        var wanted = Names.Check(text, "subgroup", Limits.NameLength + Limits.ValueLength);
        if (known.FindIndex(candidate => Names.Same(candidate.Name, wanted)) is >= 0 and var found)
        {
            return known[found].Subgroup;
        }

        var choices = string.Join(", ", known.Take(Listed).Select(candidate => candidate.Name)) + (known.Count > Listed ? ", …" : ".");
        throw RevisionGridException.Invalid(
            "subgroup",
            known.Count == 0 ? "The model's spec has no variable, so it has no subgroups." : $"subgroup must be one of: {choices}"
        );
    }

    private MonthSummary Narrowed(MonthSummary summary, IEnumerable<SiteMonth> toAdd, bool subgroups)
    {
        foreach (var month in toAdd)
        {
            summary.MergeBytes(month.Summary, subgroups || Subgroup is not null);
            LastReplayedMonth = summary.Feed.Replayed > 0 ? month.Month : LastReplayedMonth;
        }

        return subgroups && Subgroup is null ? summary : summary.Only(Subgroup);
    }

    private async Task Measure(MonthSummary summary, CaseIndex cases, (DateTime From, DateTime To) part)
    {
        var (z, byVersion) = (new double[Limits.Features], new Dictionary<RevisionModel, MonthSummary> { [model] = summary });
        await foreach (
            var one in cases.InTimeOrder(new(Ticks.Offset(part.From.Ticks), Ticks.Offset(part.To.Ticks))).SelectMany(page => page)
        )
        {
            if (one.Outcome.Stage is Stage.Learned)
            {
                var design = designs.Of(one.Served);
                var (seen, own) = (one.Served.Observe(design), byVersion.GetValueOrDefault(design) ?? (byVersion[design] = new(design)));
                own.Measure(
                    seen.Inputs,
                    seen.Risks(design, z.AsSpan(0, design.Dimension)),
                    one.Outcome.Event,
                    day: DailySavings.DayOf(seen.Time)
                );
                LastReplayedMonth = one.Served.Imported ? MonthSummary.MonthOf(seen.Time) : LastReplayedMonth;
            }
        }

        foreach (var (design, own) in byVersion.Where(pair => pair.Key != model))
        {
            summary.MergeOtherVersion(own.ToBytes(), design);
        }
    }
}
