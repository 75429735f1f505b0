namespace RevisionGrid.Grains;

/// <summary>How a case's outcome arrives, waits for its window, is learned and is corrected.</summary>
internal static class Outcomes
{
    public static OutcomeReceipt Update(this OpenSite site, OutcomeRequest request, Caller caller)
    {
        var happened = Check(request.Outcome);
        var stored = site.CaseFor(request.Site, request.Id);
        var before = stored.Outcome;
        var same = before.Event == happened && before.Treated == request.Treated;
        switch (before)
        {
            case { IsKnown: true } when same:
                return site.Receipt(stored, OutcomeStatus.Duplicate);
            case { IsKnown: true, Assumed: true }:
                return site.Replace(
                    stored,
                    happened,
                    request.Treated,
                    Act.Of(caller, site.Now, "The outcome was reported after the window had closed.")
                );
            case { IsKnown: true }:
                var field = before.Event != happened ? "outcome" : "treated";
                throw RevisionGridException.Conflict(
                    field,
                    $"The case already has a different value of {field}. Send a correction to change it."
                );
            case { Stage: Stage.Withdrawn, Assumed: false }:
                // A feed that is run again must not bring back what a person withdrew.
                throw RevisionGridException.Conflict(
                    "outcome",
                    "The case's outcome was withdrawn. Send a correction to give it one again."
                );
            default:
                stored = site.Change(
                    stored,
                    before with
                    {
                        Stage = site.StageOf(stored, request.Treated),
                        Event = happened,
                        Treated = request.Treated,
                        Assumed = false,
                    }
                );
                return site.Receipt(stored, stored.Outcome.Status);
        }
    }

    public static OutcomeReceipt Correct(this OpenSite site, CorrectionRequest request, Caller caller)
    {
        bool? happened = request.Outcome is { } outcome ? Check(outcome) : null;
        var reason = Names.CheckText(request.Reason, "reason");
        var stored = site.CaseFor(request.Site, request.Id);
        var before = stored.Outcome;
        var treated = request.Treated ?? before.Treated;
        return (
            happened is null ? before.Stage is Stage.Withdrawn : before.IsKnown && before.Event == happened && before.Treated == treated
        )
            ? site.Receipt(stored, OutcomeStatus.Duplicate)
            : site.Replace(stored, happened, treated, Act.Of(caller, site.Now, reason));
    }

    /// <summary>Learns, oldest first, what has fallen due by the clock. During an import the history's own times decide instead.</summary>
    public static async ValueTask LearnDue(this OpenSite site)
    {
        while (site.NextDue <= site.Now && !site.State.Importing)
        {
            await site.Fetch([]);
            var (id, now) = (site.Row.Id, site.Now.Ticks);
            var page = await site.Services.Database.Read(connection => CaseQueries.Due(connection, id, now));
            page.ForEach(record => site.Learn(StoredCase.FromBytes(record)));
            await site.Commit();
            site.NextDue = await site.Services.Database.Read(connection => CaseQueries.NextDue(connection, id));
        }
    }

    /// <summary>Learns a held outcome, or the absence of one.</summary>
    public static void Learn(this OpenSite site, StoredCase stored) =>
        site.Change(
            stored,
            stored.Outcome with
            {
                Stage = Stage.Learned,
                Assumed = stored.Outcome.Assumed || stored.Outcome.Stage is Stage.Open,
            }
        );

    public static StoredCase Change(this OpenSite site, StoredCase stored, OutcomeState after)
    {
        var learns = stored.Outcome.Stage is not Stage.Learned && after.Stage is Stage.Learned;
        if (learns)
        {
            site.AdoptLatest();
        }

        var sequence = site.State.Sequence + 1;
        var changed = stored with { Outcome = after with { Sequence = sequence, LearnedAt = learns ? sequence : after.LearnedAt } };
        site.Record(
            new OutcomeChanged(stored.Served.Id, stored.Served.Observe(site.Model.Design), stored.Outcome, changed.Outcome),
            changed
        );
        if (learns)
        {
            site.AfterLearning(stored.Served);
        }

        return changed;
    }

    public static bool Check(int outcome) =>
        outcome is 0 or 1 ? outcome == 1 : throw RevisionGridException.Invalid("outcome", $"outcome must be 0 or 1, not {outcome}.");

    public static bool Excludes(this OpenSite site, bool treated) => treated && !site.Model.Design.Spec.LearnFromTreated;

    public static StoredCase Case(this OpenSite site, string id) =>
        site.Find(Names.Check(id, "id", Limits.IdLength))
        ?? throw RevisionGridException.NotFound(
            "id",
            $"No prediction with this id was made at the site '{(site.Exists ? site.Row.Name : site.Key.Site)}'."
        );

    private static StoredCase CaseFor(this OpenSite site, string? name, string id)
    {
        site.CheckName(name);
        site.RefuseWhileImporting();
        return site.Case(id);
    }

    // With no window there is nothing to wait for, even if the caller's clock runs ahead of ours.
    private static Stage StageOf(this OpenSite site, StoredCase stored, bool treated) =>
        site.Excludes(treated) ? Stage.Excluded
        : stored.Outcome.Stage is Stage.Learned
        || site.Model.Design.Window == TimeSpan.Zero
        || stored.Served.Time + site.Model.Design.Window <= site.Now
            ? Stage.Learned
        : Stage.Held;

    private static OutcomeReceipt Replace(this OpenSite site, StoredCase stored, bool? happened, bool treated, Act act)
    {
        var before = stored.Outcome;
        stored = site.Change(
            stored,
            happened is { } value
                ? before with
                {
                    Stage = site.StageOf(stored, treated),
                    Event = value,
                    Treated = treated,
                    Assumed = false,
                    Corrected = true,
                }
                : before with
                {
                    Stage = Stage.Withdrawn,
                    Assumed = before.Assumed || !before.IsKnown,
                    Corrected = true,
                }
        );
        var subject = site.Subject;
        var detail = $"Case {stored.Served.Id}: from {Describe(before)} to {Describe(stored.Outcome)}.";
        site.With(connection => AuditTable.Append(connection, subject, act, "outcome.corrected", detail));
        if (site.State is { NeedsRelearning: true, Serving.Mode: SiteMode.Frozen } && !before.Assumed)
        {
            // The revision that the site proposed may have learned the faulty outcome. Late events under assumeNoEvent are routine, and do not count.
            site.With(connection => ProposalTable.Supersede(connection, subject, act, proposal => proposal.Evidence is not null));
        }

        return site.Receipt(stored, stored.Outcome.Status) with
        {
            Corrected = true,
        };
    }

    private static string Describe(OutcomeState outcome) =>
        !outcome.IsKnown
            ? "no outcome"
            : (outcome.Event ? "event" : "no event") + (outcome.Assumed ? " (assumed)" : "") + (outcome.Treated ? " (treated)" : "");

    private static OutcomeReceipt Receipt(this OpenSite site, StoredCase stored, OutcomeStatus? status) =>
        new()
        {
            Site = site.Row.Name,
            Id = stored.Served.Id,
            Status = status.GetValueOrDefault(),
        };
}
