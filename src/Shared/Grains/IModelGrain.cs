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

    /// <summary>Changes every site that exists now. Later ones start in the policy's mode for new sites.</summary>
    [Alias("ChangeMode"), Requires(Permission.Govern)]
    Task<ChangeResult> ChangeMode(ModeChange change);
}
