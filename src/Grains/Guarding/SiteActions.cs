namespace RevisionGrid.Grains;

/// <summary>What a governor does about a broken feed: sets a period aside, brings one back, or resumes a site that holds.</summary>
internal sealed class SiteActions(SiteLedger site)
{
    private const int MostPeriods = 1000;

    private Quarantine Quarantine => site.State.Quarantine;

    public static string Describe(SiteAction action) =>
        action.Kind switch
        {
            SiteActionKind.SetAside => $"Set aside the cases from {action.Period!.From:u} until {action.Period.To:u}",
            SiteActionKind.BringBack => $"Bring back the cases from {action.Period!.From:u} until {action.Period.To:u}",
            SiteActionKind.Resume => "Resume learning",
            _ => throw new ArgumentOutOfRangeException(nameof(action), action.Kind, "This kind of action has no description."),
        };

    /// <summary>A period reaches no further than the cases so far, so that a far end cannot stop a site from ever learning again.</summary>
    public CasePeriod Check(CasePeriod? period)
    {
        if (period is null || period.From >= period.To)
        {
            throw RevisionGridException.Invalid("from", "from and to are required, and from must be before to.");
        }

        DateTimeOffset end = Ticks.Later(site.Now, site.Existing().State.Feed.LastCase).AddTicks(1);
        return period.From < end
            ? new(period.From.ToUniversalTime(), period.To < end ? period.To.ToUniversalTime() : end)
            : throw RevisionGridException.Invalid("from", "from is later than every case of the site.");
    }

    public async Task<ChangeResult> Request(SiteAction action, Act act)
    {
        site.Existing().RefuseWhileImporting();
        action = action.Kind is SiteActionKind.Resume ? action : action with { Period = Check(action.Period) };
        if (site.State.Serving.Policy.SecondPerson && After(action) is not null)
        {
            await site.Commit();
            return await ProposalTable.Request(site.Database, site.Subject, act, draft => draft with { Action = action });
        }

        Apply(action, act);
        return new() { Status = ChangeStatus.Applied };
    }

    public void Apply(SiteAction action, Act act)
    {
        if (After(action) is not { } after)
        {
            return;
        }

        // The guards keep their reference if the suspect cases were set aside or corrected. Otherwise the change is taken as real.
        var (audited, keepsPast) = action.Kind switch
        {
            SiteActionKind.SetAside => ("period.setAside", after.Hold is null ? true : (bool?)null),
            SiteActionKind.BringBack => ("period.broughtBack", null),
            _ => ("site.resumed", Quarantine.IsCorrected || Array.Exists(after.Periods, period => period.To > Quarantine.Hold?.From)),
        };
        site.Record(new Quarantined(after, keepsPast));
        site.NextDue = DateTime.MinValue;

        var subject = site.Subject;
        site.With(connection =>
            ProposalTable.Supersede(connection, subject, act, proposal => proposal.Evidence is not null || proposal.Action == action)
        );
        site.With(connection => AuditTable.Append(connection, subject, act, audited, $"{Describe(action)}."));
    }

    /// <summary>Null if the action would change nothing, as when it is repeated.</summary>
    private Quarantine? After(SiteAction action)
    {
        if (action.Period is not { } period)
        {
            return Quarantine.Hold is null && !site.State.GuardsAreTripped ? null : Quarantine with { Hold = null, IsCorrected = false };
        }

        var periods = action.Kind is SiteActionKind.SetAside ? Quarantine.With(period) : Quarantine.Without(period);
        if (periods.Length > MostPeriods)
        {
            throw RevisionGridException.Invalid(
                "from",
                "A site has a limit of 1,000 separate periods set aside. Join some, or bring some back."
            );
        }

        return periods.SequenceEqual(Quarantine.Periods) ? null : Quarantine with { Periods = periods, Unswept = period };
    }
}
