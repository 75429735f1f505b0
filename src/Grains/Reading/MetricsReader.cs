using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Answers a metrics query from the monthly summaries. A month that the period only partly covers is read from its cases.</summary>
internal sealed class MetricsReader(Database database, Readings readings)
{
    private const int SmallestCell = 10;

    public async Task<ModelMetrics> Read(Caller caller, ModelRecord model, MetricsQuery query)
    {
        var subgroup = query.Subgroup is null ? (Subgroup?)null : Parse(model.Design, query.Subgroup);
        var (from, to) = (
            query.From?.UtcDateTime ?? DateTime.MinValue,
            query.To?.UtcDateTime ?? MonthSummary.StartOf(MonthSummary.MonthOf(DateTime.MaxValue))
        );
        if (from >= to || from.Year == DateTime.MaxValue.Year)
        {
            throw RevisionGridException.Invalid("from", "from must be before to, and before the year 9999.");
        }

        var (firstMonth, endMonth) = (
            MonthSummary.MonthOf(from) + (from == MonthSummary.StartOf(MonthSummary.MonthOf(from)) ? 0 : 1),
            MonthSummary.MonthOf(to)
        );
        (DateTime From, DateTime To)[] edges =
            firstMonth > endMonth ? [(from, to)] : [(from, MonthSummary.StartOf(firstMonth)), (MonthSummary.StartOf(endMonth), to)];
        edges = [.. edges.Where(edge => edge.From < edge.To)];

        var months = (await readings.Months(caller, model.Name, query.Site, firstMonth, endMonth - 1)).ToLookup(month => month.Site);
        var all = new MonthSummary(model.Design);
        var counts = new List<SiteCounts[]>();
        foreach (
            var (id, name) in query.Site is null
                ? await readings.SiteIds(caller, model.Name, null)
                : [await readings.Site(caller, model.Name, query.Site)]
        )
        {
            var site = await Edges(model.Design, id, edges);
            foreach (var month in months[name])
            {
                site.MergeBytes(month.Summary, subgroups: subgroup is not null);
            }

            counts.Add([
                .. Enum.GetValues<Series>()
                    .Select(series => site.Bins(series, subgroup).Sums)
                    .Select(sums => new SiteCounts(sums.Cases, sums.Events, sums.Expected)),
            ]);
            all.Merge(site);
        }

        // A small subgroup, or a narrow period, would show single patients to someone who may read only aggregates.
        var cases = all.Bins(Series.Served, subgroup).Sums.Cases;
        var suppress = cases is > 0 and < SmallestCell && (subgroup is not null || (edges.Length > 0 && !caller.May(Permission.ReadCases)));
        return new()
        {
            Model = model.Name,
            Filter = query,
            Original = Figures(Series.Original),
            Revised = Figures(Series.Revised),
            Served = Figures(Series.Served),
        };

        MetricSet Figures(Series series)
        {
            var figures = (suppress ? new MonthSummary(model.Design) : all)
                .Figures(series, subgroup)
                .WithPooled(suppress ? [] : counts.Select(site => site[(int)series]));
            return !suppress
                ? figures
                : figures with
                {
                    Undefined = figures
                        .Undefined.Keys.Union(["cases", "events"])
                        .ToDictionary(figure => figure, _ => $"Suppressed: fewer than {SmallestCell} cases."),
                };
        }
    }

    private static Subgroup Parse(RevisionModel model, string text)
    {
        var known = model
            .Spec.Variables.SelectMany(
                (variable, v) =>
                    (variable.Levels ?? []).Select(
                        (level, l) => (Name: $"{variable.Name}={level}", Subgroup: new Subgroup(model.Spec.Challengers.Count + v, l))
                    )
            )
            .ToList();
        var wanted = Names.Check(text, "subgroup", Limits.NameLength + Limits.ValueLength);
        return known.FindIndex(candidate => Names.Same(candidate.Name, wanted)) is >= 0 and var found
            ? known[found].Subgroup
            : throw RevisionGridException.Invalid(
                "subgroup",
                known.Count == 0
                    ? "The model's spec has no category, so it has no subgroups."
                    : $"subgroup must be one of: {string.Join(", ", known.Take(30).Select(candidate => candidate.Name))}{(known.Count > 30 ? ", …" : ".")}"
            );
    }

    private async Task<MonthSummary> Edges(RevisionModel model, long site, (DateTime From, DateTime To)[] edges)
    {
        var (summary, z) = (new MonthSummary(model), new double[model.Dimension]);
        foreach (var (from, to) in edges)
        {
            await foreach (
                var stored in CaseQueries
                    .Between(database, site, from.Ticks, to.Ticks)
                    .Where(stored => stored.Outcome.Stage is Stage.Learned)
            )
            {
                var seen = stored.Served.Observe(model);
                summary.Measure(seen.Inputs, seen.Risks(model, z), stored.Outcome.Event);
            }
        }

        return summary;
    }
}
