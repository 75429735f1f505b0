namespace RevisionGrid.Grains;

/// <summary>How a site takes an outcome, or a correction of one.</summary>
internal sealed class Outcomes(SiteLedger site, CaseLearning learning, Counting counting, Events events, EarlyOutcomes early)
{
    public static bool Check(int outcome) =>
        outcome is 0 or 1 ? outcome == 1 : throw RevisionGridException.Invalid("outcome", $"outcome must be 0 or 1, not {outcome}.");

    public async ValueTask<OutcomeReceipt> Update(OutcomeRequest request, Caller caller)
    {
        var happened = Check(request.Outcome);
        site.CheckName(request.Site);
        site.RefuseWhileImporting();
        if (request.KeepIfEarly && await early.Keep(request, new(happened, request.Treated)) is { } kept)
        {
            return kept;
        }

        var stored = await CaseFor(request.Id, request.Episode);
        return await Finish(stored, request.Id, Update(stored, happened, request, caller));
    }

    /// <summary>
    /// Gives a new case the outcome that was kept for it, unless an event or an earlier score of its stay has settled that.
    /// </summary>
    public async ValueTask Give(StoredCase arrived, EarlyOutcome kept)
    {
        var stored = await CaseFor(arrived.Served.Id, null);
        if (stored.Outcome.Stage is Stage.Open)
        {
            await counting.NoteOutcome(stored, learning.Change(stored, Given(stored, kept.Event, kept.Treated)));
        }
    }

    public async ValueTask<OutcomeReceipt> Correct(CorrectionRequest request, Caller caller)
    {
        bool? happened = request.Outcome is { } outcome ? Check(outcome) : null;
        var reason = Names.CheckText(request.Reason, "reason");
        site.CheckName(request.Site);
        site.RefuseWhileImporting();
        if (await early.Correct(request, happened, Act.Of(caller, site.Now, reason)) is { } kept)
        {
            return kept;
        }

        var stored = await CaseFor(request.Id, request.Episode);
        var before = stored.Outcome;
        var treated = request.Treated ?? before.Treated;
        var isRepeat = happened is null
            ? before.Stage is Stage.Withdrawn
            : before.IsKnown && before.Event == happened && before.Treated == treated;
        if (!isRepeat && happened is not true && site.Designs.Of(stored.Served).Horizon is null && stored.Served.Episode is { } stay)
        {
            await events.WithdrawAll(stay);
        }

        var receipt = isRepeat
            ? Receipt(stored, OutcomeStatus.Duplicate)
            : Replace(stored, happened, treated, Act.Of(caller, site.Now, reason));
        return await Finish(stored, request.Id, receipt);
    }

    private static RevisionGridException NeedsId() =>
        RevisionGridException.Invalid(
            "id",
            "Under a horizon each score has its own outcome. Give its id, or report events with their times."
        );

    private OutcomeReceipt Update(StoredCase stored, bool happened, OutcomeRequest request, Caller caller)
    {
        var before = stored.Outcome;
        switch (before)
        {
            case { IsKnown: true } when before.Event == happened && before.Treated == request.Treated:
                return Receipt(stored, OutcomeStatus.Duplicate);
            case { IsKnown: true, Assumed: true }:
                return Replace(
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
                stored = learning.Change(stored, Given(stored, happened, request.Treated));
                return Receipt(stored, stored.Outcome.Status);
        }
    }

    /// <summary>Without a horizon a stay has one outcome, which goes to its counted score whichever is named.</summary>
    private async ValueTask<StoredCase> CaseFor(string? id, string? episode)
    {
        var given = string.IsNullOrWhiteSpace(episode) ? null : NewCase.CheckEpisode(site.EpisodeDesign(), episode);
        var named = given is not null && string.IsNullOrWhiteSpace(id) ? null : site.Case(id!);
        if (given is not null && named is not null && named.Served.Episode != given)
        {
            throw RevisionGridException.Conflict("episode", "The case with this id is of another episode.");
        }

        var design = named is null ? site.EpisodeDesign() : site.Designs.Of(named.Served);
        var hasOneOutcome = design is { HasEpisodes: true, Horizon: null };
        if (named is not null && (!hasOneOutcome || named.Outcome.Uncounted is null))
        {
            return named;
        }

        if (!hasOneOutcome)
        {
            throw NeedsId();
        }

        var counted = (await site.Episodes.Named(named?.Served.Episode ?? given!)).State.LatestCounted;
        var score = await site.Load(
            counted?.Id ?? throw RevisionGridException.NotFound("episode", "The site has had no score of this episode.")
        );

        // A stay may have been scored by a version with a horizon too.
        return site.Designs.Of(score.Served).Horizon is null ? score : named ?? throw NeedsId();
    }

    private async ValueTask<OutcomeReceipt> Finish(StoredCase before, string? id, OutcomeReceipt receipt)
    {
        await counting.NoteOutcome(before, site.Find(before.Served.Id)!);
        return before.Served.Episode is null || string.IsNullOrWhiteSpace(id) ? receipt : receipt with { Id = id.Trim() };
    }

    private OutcomeState Given(StoredCase stored, bool happened, bool treated) =>
        learning.OnArrival(stored, treated) with
        {
            Event = happened,
            Treated = treated,
            Assumed = false,
            FromEvent = false,
        };

    private OutcomeReceipt Replace(StoredCase stored, bool? happened, bool treated, Act act)
    {
        var before = stored.Outcome;
        var after = happened is { } value
            ? Given(stored, value, treated)
            : before with
            {
                Stage = Stage.Withdrawn,
                FromEvent = false,
                Assumed = before.Assumed || !before.IsKnown,
            };
        stored = learning.Change(stored, after with { Corrected = true });

        var subject = site.Subject;
        var detail = EntryWords.Case(stored.Served.Sequence);
        site.With(connection => AuditTable.Append(connection, subject, act, "outcome.corrected", detail));
        if (site.State is { NeedsRelearning: true, Serving.Mode: SiteMode.Frozen } && !before.Assumed)
        {
            // The revision that the site proposed may have learned the faulty outcome.
            // Late events under assumeNoEvent are routine, and do not count.
            site.With(connection => ProposalTable.Supersede(connection, subject, act, proposal => proposal.Evidence is not null));
        }

        return Receipt(stored, stored.Outcome.Status) with
        {
            Corrected = true,
        };
    }

    private OutcomeReceipt Receipt(StoredCase stored, OutcomeStatus? status) =>
        new()
        {
            Site = site.Row.Name,
            Id = stored.Served.Id,
            Status = status.GetValueOrDefault(),
        };
}
