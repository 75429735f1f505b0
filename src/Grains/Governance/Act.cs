namespace RevisionGrid.Grains;

/// <summary>Who does something, when and why.</summary>
/// <param name="CallerId">Null for what RevisionGrid does by itself.</param>
/// <param name="Proposal">The proposal that this carries out.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Act")]
internal sealed record Act(string By, string? CallerId, DateTime Time, string? Reason, long? Proposal = null)
{
    public static Act ByCaller(DateTime time, string? reason) => Of(CallerContext.Current, time, reason);

    public static Act Of(Caller caller, DateTime time, string? reason) => new(caller.Name, caller.Id, time, reason);

    public static Act BySystem(DateTime time, string? reason) => new("RevisionGrid", null, time, reason);
}

/// <summary>What something is about: a tenant's folded name, and a model and site as they are spelt.</summary>
internal sealed record Subject(string Tenant, string? Model = null, string? Site = null)
{
    public string? ModelKey => Model is null ? null : Names.Fold(Model);

    public string? SiteKey => Site is null ? null : Names.Fold(Site);
}
