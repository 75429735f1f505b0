using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Api;

/// <summary>The lines of the two exports, header first.</summary>
internal static class EvidenceCsv
{
    public static async IAsyncEnumerable<string> Audit(IGrainFactory grains, Looks looks, Caller caller, ListQuery query)
    {
        await looks.ExportedAudit(caller);
        yield return "sequence,time,actor,action,model,site,reason,detail,hash";
        do
        {
            var page = await caller.Act(() => grains.Tenant(caller.Tenant).GetAudit(query with { Limit = Limits.PageItems }));
            foreach (var entry in page.Items)
            {
                yield return CsvText.Row(
                    entry.Sequence,
                    entry.Time,
                    entry.Actor,
                    entry.Action,
                    entry.Model,
                    entry.Site,
                    entry.Reason,
                    entry.Detail,
                    entry.Hash
                );
            }

            query = query with { Before = page.Next };
        } while (query.Before is not null);
    }

    /// <summary>The first columns are those of a case file, so the export can be replayed.</summary>
    public static async IAsyncEnumerable<string> Cases(Readings readings, CaseExport export, Caller caller, string model)
    {
        var designs = (await readings.Model(caller, model)).Designs.All;
        var inputs = designs.Reverse().SelectMany(design => design.InputNames).DistinctBy(Names.Fold).ToList();
        string[] ofEpisodes = designs.Any(design => design.HasEpisodes) ? ["episode", "counted", "uncounted"] : [];
        string[] ofVersions = designs.Count > 1 ? ["version"] : [];
        string[] answers =
        [
            "risk",
            "lower",
            "upper",
            "original",
            "revised",
            "mode",
            "revision",
            "policy_version",
            "limited_by",
            "status",
            "assumed",
            "corrected",
            "imported",
            "recorded_at",
            "sequence",
        ];
        yield return CsvText.Row([
            "site",
            "id",
            "time",
            "score",
            "outcome",
            "treated",
            .. inputs,
            .. answers
                .Concat(ofEpisodes)
                .Concat(ofVersions)
                .Select(name => inputs.Any(input => Names.Same(input, name)) ? $"revisiongrid_{name}" : name),
        ]);
        await foreach (var row in export.All(caller, model))
        {
            object?[] episodeCells = [row.Episode, row.Counted, row.Uncounted is { } why ? ContractJson.Name(why) : null];
            yield return CsvText.Row([
                row.Site,
                row.Id,
                row.Time,
                row.Score,
                row.Outcome,
                row.Treated ? 1 : 0,
                .. inputs.Select(input => Cell(row.Values, input)),
                row.Risk,
                row.Lower,
                row.Upper,
                row.Original,
                row.Revised,
                ContractJson.Name(row.Mode),
                row.Revision,
                row.PolicyVersion,
                row.LimitedBy is { } limit ? ContractJson.Name(limit) : null,
                row.Status is { } status ? ContractJson.Name(status) : null,
                row.Assumed,
                row.Corrected,
                row.Imported,
                row.RecordedAt,
                row.Sequence,
                .. episodeCells.Take(ofEpisodes.Length),
                .. ofVersions.Select(_ => (object?)row.Version),
            ]);
        }
    }

    /// <summary>Only a case of another version can lack the input, or spell it otherwise.</summary>
    private static object? Cell(IReadOnlyDictionary<string, CaseValue> values, string input)
    {
        var value = values.TryGetValue(input, out var exact) ? exact : values.FirstOrDefault(other => Names.Same(other.Key, input)).Value;
        return (object?)value.Number ?? value.Text;
    }
}
