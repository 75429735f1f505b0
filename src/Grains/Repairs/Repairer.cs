namespace RevisionGrid.Grains;

/// <summary>Repairs the sites that verification finds fault with, and leaves the others serving.</summary>
internal sealed class Repairer(Verifier verifier, Readings readings, IGrainFactory grains, GridOptions options)
{
    public async Task<RepairResult> Repair(Caller caller, string model, RepairRequest request)
    {
        caller.Require(Permission.Administer);
        var act = Act.Of(caller, options.Now, request.Reason is null ? null : Names.CheckText(request.Reason, "reason"));
        var record = await readings.Model(caller, model);
        var sites = await readings.SitesInScope(caller, model, request.Site);
        var result = (Repaired: new List<SiteRepair>(), Remaining: new List<Disagreement>());
        foreach (var (id, name) in sites)
        {
            var problems = (await verifier.Check(record, id, name)).Problems;
            if (problems.Keys.Any(part => part is not StoredPart.Content))
            {
                var rebuildRows = problems.ContainsKey(StoredPart.Cases) || problems.ContainsKey(StoredPart.Revisions);
                result.Repaired.Add(await grains.SiteInternals(record.Key.WithSite(name)).Repair(rebuildRows, act));
                problems = (await verifier.Check(record, id, name)).Problems;
            }

            result.Remaining.AddRange(problems.Values);
        }

        return new()
        {
            Checked = sites.Count,
            Repaired = result.Repaired,
            Remaining = result.Remaining,
        };
    }
}
