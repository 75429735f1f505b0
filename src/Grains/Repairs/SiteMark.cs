namespace RevisionGrid.Grains;

/// <summary>How far a site had got, by which a loss of entries is told and measured.</summary>
/// <param name="Outcomes">Cases that had an outcome.</param>
internal sealed record SiteMark(JournalHead Head, long Cases, long Outcomes, SiteMode Mode, int FrozenRevision, Quarantine Quarantine)
{
    public static SiteMark Of(SiteState state) =>
        new(state.Head, state.Feed.Cases, state.Feed.Outcomes, state.Serving.Mode, state.Serving.Revision, state.Quarantine);
}
