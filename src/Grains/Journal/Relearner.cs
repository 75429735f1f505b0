using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>
/// Recomputes a site's learning as if each corrected outcome had been right from the start. Adoptions stay as they were.
/// It keeps a few checkpoints, so that a further correction of a recent case replays only the recent journal.
/// </summary>
/// <param name="leftOut">For a preview: cases to pass over as if they had been set aside.</param>
internal sealed class Relearner(RevisionModel model, SiteJournal journal, CasePeriod? leftOut = null)
{
    private const int CheckpointGap = 1000;
    private const int MostCheckpoints = 64;
    private const int MostCheckpointNumbers = 100_000;

    // By the entry at which an outcome was learned: its right value, or null if it should not have been learned.
    private readonly Dictionary<long, bool?> corrections = [];
    private readonly List<(long Sequence, Relearned Saved)> checkpoints = [];
    private Learning learning = new(model);
    private long through;
    private long scanned;
    private long position;

    /// <summary>The last entry whose correction has been taken in.</summary>
    public long Through => through;

    public async Task<Relearned> Relearn(long upTo)
    {
        await Gather(upTo);
        return await Replay(upTo);
    }

    /// <summary>Takes in the corrections up to an entry, and goes back to before the earliest of them.</summary>
    public async Task Gather(long upTo)
    {
        await foreach (var row in journal.After(scanned))
        {
            foreach (var (sequence, entry) in row.Entries())
            {
                if (sequence > through && sequence <= upTo && entry is OutcomeChanged { Revises: true } change)
                {
                    corrections[change.Before.LearnedAt] = change.Teaches;
                    checkpoints.RemoveAll(checkpoint => checkpoint.Sequence >= change.Before.LearnedAt);
                }
            }

            if (row.Sequence > upTo)
            {
                break;
            }

            scanned = row.Sequence - 1;
        }

        through = upTo;
        (position, learning) = checkpoints is [.., var last] ? (last.Sequence, Learning.From(model, last.Saved)) : (0, new Learning(model));
    }

    /// <summary>Replays up to an entry. To be continued by another call, that entry must be the last of its row.</summary>
    public async Task<Relearned> Replay(long upTo)
    {
        var rings = new List<AlarmRing>();
        await foreach (var row in journal.After(position))
        {
            foreach (var (sequence, entry) in row.Entries())
            {
                if (sequence > upTo)
                {
                    return learning.Save(through);
                }

                Replay(sequence, entry, rings);
                position = sequence;
            }

            Checkpoint();
        }

        return learning.Save(through);
    }

    private void Replay(long sequence, Entry entry, List<AlarmRing> rings)
    {
        switch (entry)
        {
            case Adopted adopted:
                learning.Learner.Adopt(adopted.Others);
                break;
            case OutcomeChanged change when leftOut?.Contains(change.Case.Time) is true:
                break;
            case OutcomeChanged { Learns: true } change when corrections.GetValueOrDefault(sequence, change.After.Event) is { } outcome:
                learning.Learn(change.Case, outcome, rings);
                break;
            case Predicted
            or OutcomeChanged
            or Relearned
            or ModeChanged
            or PolicyChanged
            or RevisionCut
            or EvidenceSpent
            or ImportAdvanced
            or EpisodeChanged
            or Quarantined:
                break;
            default:
                throw entry.Unhandled();
        }
    }

    private void Checkpoint()
    {
        if (position - (checkpoints is [.., var last] ? last.Sequence : 0) < CheckpointGap)
        {
            return;
        }

        checkpoints.Add((position, learning.Save(through)));
        if (checkpoints.Count > Math.Clamp(MostCheckpointNumbers / checkpoints[0].Saved.Learner.Length, 1, MostCheckpoints))
        {
            checkpoints.RemoveAt(0);
        }
    }
}
