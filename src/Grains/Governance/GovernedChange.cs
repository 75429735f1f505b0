namespace RevisionGrid.Grains;

/// <summary>
/// A change that needs a reason and, under the second-person rule, an approval. While it waits it is stored as JSON, under the name
/// that a <c>JsonDerivedType</c> line here gives its kind.
/// </summary>
internal abstract record GovernedChange
{
    /// <summary>An order without a full stop, as in "Retire the site". Everyone who reads proposals sees it, and the audit keeps it.</summary>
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
}
