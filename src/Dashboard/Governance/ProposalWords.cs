using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Governance;

/// <summary>A proposal in the same words on the pages and in the meeting pack.</summary>
internal static class ProposalWords
{
    public static string Change(Proposal proposal) =>
        proposal switch
        {
            { Mode: { } mode, Site: null } => $"{Wording.Change(mode, proposal.Revision)} at every site",
            { Mode: { } mode } => Wording.Change(mode, proposal.Revision),
            { Action: { Kind: SiteActionKind.SetAside, Period: { } period } } => $"Set aside the cases {Between(period)}",
            { Action: { Kind: SiteActionKind.BringBack, Period: { } period } } => $"Bring back the cases {Between(period)}",
            { Action.Kind: SiteActionKind.Resume } => "Resume learning",
            { Change: { } change } => change,
            { Policy: not null } => "Change the policy",
            _ => throw new ArgumentOutOfRangeException(nameof(proposal), proposal, "This kind of proposal has no wording."),
        };

    /// <param name="inForce">Without it every term is listed.</param>
    public static IEnumerable<string> Terms(Proposal proposal, Policy? inForce) =>
        (proposal.Policy, inForce) switch
        {
            (null, _) => [],
            ({ } wanted, null) => PolicyTerms.All.Select(term => $"{term.Label}: {term.Value(wanted)}"),
            ({ } wanted, { } current) => PolicyTerms.Changes(current, wanted),
        };

    /// <summary>Null unless the latest months no longer bear the proposal out.</summary>
    public static string? Doubt(ProposalCase waiting) =>
        waiting.Latest is { } latest && latest.Totals.LossRevised >= latest.Totals.LossServed
            ? $"In {latest.Months} the revision did no better than what was served, so the case for this may have passed."
            : null;

    private static string Between(CasePeriod period) => $"from {Wording.Moment(period.From)} until {Wording.Moment(period.To)}";
}
