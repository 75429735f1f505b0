namespace RevisionGrid.Grains;

internal sealed class CaseExport(Readings readings, Looks looks)
{
    /// <summary>Every case of a model that the caller may see, by site and id.</summary>
    public async IAsyncEnumerable<CaseDetails> All(Caller caller, string model)
    {
        caller.Require(Permission.ReadCases);
        var record = await readings.Model(caller, model);
        await looks.ExportedCases(caller, record);
        foreach (var (id, name) in await readings.SiteIds(caller, model, null))
        {
            await foreach (var stored in readings.Cases(record, id, name).All())
            {
                yield return stored.Describe(record.Designs, name);
            }
        }
    }
}
