namespace RevisionGrid.Grains;

internal sealed class CaseExport(Database database, Readings readings)
{
    /// <summary>Every case of a model that the caller may see, by site and id.</summary>
    public async IAsyncEnumerable<CaseDetails> All(Caller caller, string model)
    {
        caller.Require(Permission.ReadCases);
        var design = (await readings.Model(caller, model)).Design;
        foreach (var (id, name) in await readings.SiteIds(caller, model, null))
        {
            await foreach (var stored in CaseQueries.Between(database, id, 0, long.MaxValue))
            {
                yield return stored.Describe(design, name);
            }
        }
    }
}
