namespace RevisionGrid.Grains;

/// <summary>Voids a case, or restores it. It is named by its entry, so that no proposal holds a patient's id.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Voiding")]
internal sealed record Voiding(long Entry, bool Voids) : GovernedChange
{
    public override string Describe() => $"{(Voids ? "Void" : "Restore")} a case. {EntryWords.Case(Entry).TrimEnd('.')}";

    public override Task Apply(ChangeTarget target, Act act) => target.SiteGrain.ApplyVoiding(this, act);

    public async Task Run(OpenSite open, Act act)
    {
        var site = open.Ledger;
        site.RefuseWhileImporting();
        var stored = await site.CaseAt(Entry);
        if (stored.Outcome.Uncounted is Uncounted.Voided != Voids)
        {
            await open.Counting.ToggleVoid(stored);
            var subject = site.Subject;
            site.With(connection => ProposalTable.Supersede(connection, subject, act, proposal => proposal.Evidence is not null));
            site.With(connection =>
                AuditTable.Append(connection, subject, act, Voids ? "case.voided" : "case.restored", EntryWords.Case(Entry))
            );
        }
    }
}
