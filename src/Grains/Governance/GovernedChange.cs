using System.Data.Common;
using System.Text.Json.Serialization;

namespace RevisionGrid.Grains;

/// <summary>
/// A change that needs a reason and, under the second-person rule, an approval. While it waits it is stored as JSON, under the name
/// that a <c>JsonDerivedType</c> line here gives its kind.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(NewVersion), "version")]
[JsonDerivedType(typeof(ModeForAll), "modeForAll")]
[JsonDerivedType(typeof(Retirement), "retirement")]
[JsonDerivedType(typeof(RetirementOfUnlisted), "retirementOfUnlisted")]
[JsonDerivedType(typeof(Aliasing), "alias")]
[JsonDerivedType(typeof(Archiving), "archiving")]
[JsonDerivedType(typeof(Deletion), "deletion")]
[JsonDerivedType(typeof(ImportPermit), "import")]
[JsonDerivedType(typeof(Abandonment), "abandonment")]
[JsonDerivedType(typeof(Voiding), "voiding")]
[JsonDerivedType(typeof(Erasure), "erasure")]
[GenerateSerializer, Immutable, Alias("RevisionGrid.GovernedChange")]
internal abstract record GovernedChange
{
    /// <summary>
    /// An order without a full stop, as in "Retire the site". Everyone who reads proposals sees it, and the audit keeps it.
    /// </summary>
    public abstract string Describe();

    /// <summary>
    /// Checks the change against the present state, makes it, and writes its audit entry. After a crash it is called again, and must then
    /// do no harm. An approval calls it in the tenant grain's turn, so it must not call that grain.
    /// </summary>
    public abstract Task Apply(ChangeTarget target, Act act);
}

/// <param name="Site">As it is spelt. Null for a change to the whole model.</param>
internal sealed record ChangeTarget(IGrainFactory Grains, Database Database, ModelRecord Model, string? Site)
{
    public Subject Subject => Model.Subject(Site);

    public IModelInternals ModelGrain => Grains.GetGrain<IModelInternals>(Model.Key.ToString());

    public ISiteInternals SiteGrain => Grains.SiteInternals(Model.Key.WithSite(Site));

    /// <summary>Commits a change to the model's definition with its audit entry, and tells the sites.</summary>
    /// <param name="change">Returns the entry's detail, or null if there was nothing to change.</param>
    public async Task Store(Act act, string action, Func<DbConnection, Task<string?>> change)
    {
        await Database.Write(async connection =>
        {
            // Updating the model's row first orders this against the start of a site.
            await ModelTable.Redefine(connection, Model);
            await (
                await change(connection) is { } detail ? AuditTable.Append(connection, Subject, act, action, detail) : Task.CompletedTask
            );
        });
        await ModelGrain.Refresh();
    }
}
