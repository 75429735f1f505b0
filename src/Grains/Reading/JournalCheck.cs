namespace RevisionGrid.Grains;

/// <summary>Where a site's stored data can be at fault, the gravest first.</summary>
internal enum StoredPart
{
    /// <summary>The journal's chain, or its end.</summary>
    Chain,

    /// <summary>
    /// A journal whose chain is whole, but whose entries do not follow from each other. No repair can say which is right.
    /// </summary>
    Content,
    Cases,
    Revisions,
    Summaries,
    Snapshot,
}

/// <summary>Recomputes one site from the start of its journal, and compares every answer, and all that is derived, with it.</summary>
internal sealed class JournalCheck(ModelRecord model, SiteJournal journal, string name)
{
    private const double RiskTolerance = 1e-9;

    private readonly CaseRowCheck caseRows = new(journal, model.Designs);
    private readonly EpisodeRowCheck episodeRows = new(journal, model.Designs);
    private readonly RemovalCheck removals = new();
    private Relearner? relearner;

    public RemovalCheck Removals => removals;

    public SiteState State { get; } = new(model.Designs, journal.Key);

    /// <summary>The first problem in each part.</summary>
    public SortedDictionary<StoredPart, Disagreement> Problems { get; } = [];

    public async Task Run(SiteSnapshot snapshot)
    {
        var derived = await DerivedCheck.Read(journal, model.Designs, snapshot);
        await foreach (var row in journal.Unchecked(0).TakeWhile(row => row.Sequence <= derived.LastRow))
        {
            if (!await Check(row, derived))
            {
                return;
            }
        }

        if (State.Sequence < derived.Reached)
        {
            Note(
                StoredPart.Chain,
                State.Sequence + 1,
                null,
                $"The journal ends at entry {State.Sequence}, but the site had reached entry {derived.Reached}."
            );
            return;
        }

        if (removals.Problem is { } unexplained)
        {
            Note(StoredPart.Content, unexplained.Sequence, null, unexplained.Message);
        }

        if (await caseRows.Finish(State, derived.Cases) is { } problem)
        {
            Note(StoredPart.Cases, problem.Sequence, problem.Id, problem.Message);
        }

        if (await episodeRows.FirstWrong(State.Sequence) is { } entry)
        {
            Note(StoredPart.Cases, entry, null, "An episode's row is missing, or is not what the journal gives.");
        }

        foreach (var (part, sequence, message) in derived.Finish())
        {
            Note(part, sequence, null, message);
        }
    }

    /// <summary>Returns whether the check can go on.</summary>
    private async Task<bool> Check(JournalRow row, DerivedCheck derived)
    {
        if (row.Sequence != State.Sequence + 1)
        {
            return Note(
                StoredPart.Chain,
                State.Sequence + 1,
                null,
                $"The journal jumps from entry {State.Sequence} to entry {row.Sequence}."
            );
        }

        var isIntact = row.Follows(State.Hash);
        var (part, remark) = isIntact ? (StoredPart.Content, "") : (StoredPart.Chain, " The row's hash does not match either.");
        try
        {
            var entries = row.Entries().ToList();
            removals.Add(row);
            await caseRows.Fetch(entries.Select(item => item.Entry));
            foreach (var (sequence, entry) in entries)
            {
                if (await CheckContent(sequence, entry) is { } message)
                {
                    return Note(part, sequence, entry.CaseId, message + remark);
                }

                await (isIntact ? CheckDerived(sequence, entry) : ValueTask.CompletedTask);
                removals.Add(entry, State);
                State.Apply(entry);
                derived.Add(sequence, entry);
                episodeRows.Add(sequence, entry);
            }
        }
        catch (Exception error)
            when (Damage.Explains(error) || error is InvalidOperationException or RevisionGridException { IsRefusal: true })
        {
            return Note(part, Math.Max(row.Sequence, State.Sequence), null, $"The journal's row cannot be read: {error.Message}");
        }

        if (!isIntact)
        {
            return Note(
                StoredPart.Chain,
                row.Sequence,
                null,
                $"The hash chain breaks in the row of entries {row.Sequence} to {State.Sequence}."
            );
        }

        State.Hash = row.Hash;
        derived.Compare(State);
        return true;
    }

    private async ValueTask<string?> CheckContent(long sequence, Entry entry)
    {
        switch (entry)
        {
            case Predicted predicted:
                return CheckAnswer(predicted.Case);
            case PolicyChanged policy:
                var policies = await journal.Database.Read(connection => ModelTable.Policies(connection, model));
                var isKept = policies.Any(kept =>
                    (kept.Version, PolicyRules.ForSite(kept.Policy)) == (policy.Version, PolicyRules.ForSite(policy.Policy))
                );
                return isKept ? null : $"The stored policy version {policy.Version} is not the one in the journal.";
            case Relearned relearned:
                return await Relearns(State.Version, sequence - 1, relearned)
                    ? null
                    : removals.UnlessExplained(sequence, "Relearning from the journal gives another learner than the one recorded.");
            case VersionChanged change:
                return change.Learner is null || await Relearns(change.Version, change.AsOf, change.Learner)
                    ? null
                    : removals.UnlessExplained(
                        sequence,
                        $"Relearning for version {change.Version} gives another learner than the one recorded."
                    );
            case ModeChanged { Mode: SiteMode.Frozen } frozen when !Problems.ContainsKey(StoredPart.Revisions):
                return await IsStored(frozen.Revision, frozen.Learner)
                    ? null
                    : $"The learner that was frozen is not revision {frozen.Revision}.";
            case OutcomeChanged
            or RevisionCut
            or Adopted
            or ModeChanged
            or EvidenceSpent
            or ImportAdvanced
            or EpisodeChanged
            or Quarantined
            or Gap
            or Sealing
            or Expired:
                return null;
            default:
                throw entry.Unhandled();
        }
    }

    private async ValueTask CheckDerived(long sequence, Entry entry)
    {
        if (caseRows.Check(sequence, entry) is { } message)
        {
            Note(StoredPart.Cases, sequence, entry.CaseId, message);
        }

        if (
            entry is RevisionCut cut
            && (cut.Learner.Length > 0 || !State.IsOffRecord)
            && !await IsStored(cut.Revision, cut.Learner.Length > 0 ? cut.Learner : State.Learner.Save())
        )
        {
            Note(StoredPart.Revisions, sequence, null, $"The stored revision {cut.Revision} is not the learner that the journal gives.");
        }
    }

    private async Task<bool> Relearns(int version, long upTo, Relearned recorded)
    {
        relearner = relearner?.Version == version ? relearner : new Relearner(model.Designs, version, journal);
        try
        {
            await relearner.Gather(recorded.Through);
            return Numbers.AreClose((await relearner.Replay(upTo)).Learner, recorded.Learner);
        }
        catch (JournalDamagedException)
        {
            // The relearner reads a row ahead. The break is reported when this check comes to it.
            return true;
        }
    }

    private string? CheckAnswer(ServedCase served)
    {
        if (served.Version != State.Version)
        {
            return $"The answer names version {served.Version}, but the site served version {State.Version}.";
        }

        if (State.IsOffRecord)
        {
            return null;
        }

        var (given, (expected, means)) = (served.Answer, State.Answer(served.Score, served.Values));
        if (!Numbers.AreClose([given.Risk], [expected.Risk], RiskTolerance))
        {
            return $"The risk recorded as served is {given.Risk:R}, but the journal gives {expected.Risk:R}.";
        }

        var isSame =
            Numbers.AreClose([given.Lower, given.Upper, given.Revised], [expected.Lower, expected.Upper, expected.Revised], RiskTolerance)
            && Numbers.AreClose(served.Means, means)
            && (given.Mode, given.Revision, given.PolicyVersion) == (expected.Mode, expected.Revision, expected.PolicyVersion)
            && (given.LimitedBy is PolicyLimit.BrokenFeed) == (expected.LimitedBy is PolicyLimit.BrokenFeed);
        return isSame ? null : "The interval, revised risk, coefficients or mode recorded are not those that the journal gives.";
    }

    private async Task<bool> IsStored(int revision, double[] learner) =>
        await RevisionTable.Find(journal, revision) is { } stored && Numbers.AreClose(learner, stored.Learner);

    /// <summary>Returns false, for a check that ends with it.</summary>
    private bool Note(StoredPart part, long sequence, string? id, string message)
    {
        Problems.TryAdd(part, new(name, sequence, id, message));
        return false;
    }
}
