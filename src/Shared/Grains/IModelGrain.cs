namespace RevisionGrid;

/// <summary>One model of one tenant, across its sites.</summary>
[Alias("RevisionGrid.IModelGrain")]
public interface IModelGrain : IGrainWithStringKey
{
    [Alias("GetSpec"), Requires(Permission.ReadSpec)]
    Task<ModelSpec> GetSpec();

    [Alias("GetDetails"), Requires(Permission.ReadAggregates)]
    Task<ModelDetails> GetDetails();

    [Alias("GetMetrics"), Requires(Permission.ReadAggregates)]
    Task<ModelMetrics> GetMetrics(MetricsQuery query);

    /// <summary>Whether the risks are right and revising helps. Nothing is given from fewer than ten cases.</summary>
    [Alias("GetVerdict"), Requires(Permission.ReadAggregates)]
    Task<ModelVerdict> GetVerdict(MetricsQuery query);

    [Alias("GetTrend"), Requires(Permission.ReadAggregates)]
    Task<ModelTrend> GetTrend(MetricsQuery query);

    /// <summary>Flags and events by episode, over those whose first score is in the period. It takes no subgroup.</summary>
    [Alias("GetWard"), Requires(Permission.ReadAggregates)]
    Task<WardFigures> GetWard(MetricsQuery query);

    /// <summary>Recomputes every served risk from the journals, and checks their hash chains and the audit's.</summary>
    [Alias("Verify"), Requires(Permission.ReadCases), ResponseTimeout("01:00:00")]
    Task<Verification> Verify();

    /// <summary>
    /// Rebuilds what verification finds wrong. A damaged journal resumes from its last good entry, and the rest is kept aside.
    /// </summary>
    [Alias("Repair"), Requires(Permission.Administer), ResponseTimeout("01:00:00")]
    Task<RepairResult> Repair(RepairRequest request);

    /// <summary>Every version, newest first.</summary>
    [Alias("GetPolicies"), Requires(Permission.ReadAggregates)]
    Task<PolicyVersion[]> GetPolicies();

    [Alias("ChangePolicy"), Requires(Permission.Govern)]
    Task<ChangeResult> ChangePolicy(Policy policy, string reason);

    /// <summary>Changes nothing: sets <see cref="ChangeMode"/> beside staying as it is, over each site's latest cases.</summary>
    [Alias("PreviewMode"), Requires(Permission.Govern), ResponseTimeout("00:10:00")]
    Task<ModeEffect> PreviewMode(SiteMode mode);

    /// <summary>Changes every site that exists now, and if asked the policy's mode for new sites too.</summary>
    [Alias("ChangeMode"), Requires(Permission.Govern)]
    Task<ChangeResult> ChangeMode(ModeChange change);

    /// <summary>Oldest first.</summary>
    [Alias("GetVersions"), Requires(Permission.ReadAggregates)]
    Task<ModelVersion[]> GetVersions();

    /// <summary>Each site serves the version before until it has relearned for this one.</summary>
    [Alias("AddVersion"), Requires(Permission.Govern)]
    Task<ChangeResult> AddVersion(VersionRequest request);

    /// <summary>Changes nothing: replays the latest cases under this spec and under the latest version's.</summary>
    [Alias("PreviewVersion"), Requires(Permission.Govern), ResponseTimeout("00:10:00")]
    Task<VersionComparison> PreviewVersion(ModelSpec spec);

    [Alias("CompareVersion"), Requires(Permission.Govern), ResponseTimeout("00:10:00")]
    Task<VersionComparison> CompareVersion(int version);

    /// <summary>Retires every site that is not among the policy's allowed sites.</summary>
    [Alias("RetireUnlisted"), Requires(Permission.Govern)]
    Task<ChangeResult> RetireUnlisted(string reason);

    /// <summary>Takes back what an unfinished import has added.</summary>
    [Alias("AbandonImport"), Requires(Permission.Administer), ResponseTimeout("01:00:00")]
    Task<ChangeResult> AbandonImport(string reason);

    /// <summary>The model refuses new cases and leaves the overview. It keeps its data, and still takes outcomes.</summary>
    [Alias("Archive"), Requires(Permission.Govern)]
    Task<ChangeResult> Archive(string reason);

    [Alias("Unarchive"), Requires(Permission.Govern)]
    Task<ChangeResult> Unarchive(string reason);

    /// <summary>Removes, for good, a model that is archived or has no cases. Its audit entries stay.</summary>
    [Alias("Delete"), Requires(Permission.Administer), ResponseTimeout("01:00:00")]
    Task<ChangeResult> Delete(string reason);
}
