using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>
/// Recomputes a site's learning as if each corrected outcome had been right from the start. Adoptions stay as they were.
/// It keeps a few checkpoints in memory, so that a further correction of a recent case replays only the recent journal.
/// </summary>
/// <param name="version">Whose learner it is, whichever versions the site served at the time.</param>
/// <param name="leftOut">For a preview: cases to pass over as if they had been set aside.</param>
internal sealed class Relearner(Designs designs, int version, SiteJournal journal, CasePeriod? leftOut = null)
{
    private const int CheckpointGap = 1000;
    private const int MostCheckpoints = 64;
    private const int MostCheckpointNumbers = 100_000;

    // By the entry at which an outcome was learned: its right value, or null if it should not have been learned.
    private readonly Dictionary<long, bool?> corrections = [];
    private readonly List<(long Sequence, Relearned Saved, int Serving)> checkpoints = [];
    private readonly EarlierVersions earlier = new(designs, version);
    private Learning learning = new(designs, version);
    private int serving = 1;
    private long through;
    private long scanned;
    private long position;

    // What the expired cases taught, if any have.
    private Relearned? start;
    private long adoptsBefore = long.MaxValue;
    private Checkpoint? floor;
    private long stored;

    /// <summary>Whether to start from the site's stored checkpoints, and renew those after. Verification does not.</summary>
    public bool UsesStored { get; init; }

    /// <summary>If set, only these cases are learned, and nothing is adopted once another has come up.</summary>
    public HashSet<string>? Only { get; init; }

    /// <summary>The last entry up to which every adoption has been taken.</summary>
    public long AdoptedThrough => Math.Min(position, adoptsBefore - 1);

    /// <summary>The last entry whose correction has been taken in.</summary>
    public long Through => through;

    public int Version => version;

    public async Task<Relearned> Relearn(long upTo)
    {
        await Gather(upTo);
        return await Replay(upTo);
    }

    /// <summary>Takes in the corrections up to an entry, and goes back to before the earliest of them.</summary>
    public async Task Gather(long upTo)
    {
        var before = UsesStored && through == 0 ? upTo + 1 : await Scan(upTo);
        while (before is { } earliest)
        {
            floor = await Checkpoints.Latest(journal, version, earliest, upTo);
            (scanned, through) = (floor?.Head.Sequence ?? 0, 0);
            corrections.Clear();
            checkpoints.Clear();
            before = await Scan(upTo);
        }

        through = upTo;
        (position, var saved, serving) = checkpoints is [.., var last]
            ? last
            : (floor?.Head.Sequence ?? 0, floor?.Saved ?? start, floor?.Serving ?? 1);
        (learning, stored) = (saved is null ? new(designs, version) : Learning.From(designs, version, saved), position);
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
                position = sequence + entry.Places - 1;
            }

            Remember();

            // A row of the first format may need an earlier one's levels.
            if (
                UsesStored
                && position - stored >= Checkpoints.Spacing
                && position <= through
                && !(position < start?.Through)
                && row.Bytes[0] != FirstFormat.Number
            )
            {
                await Checkpoints.Store(journal, new(new(position, row.Hash), version, serving, learning.Save(through)), stored);
                stored = position;
            }
        }

        return learning.Save(through);
    }

    /// <summary>Returns an entry if the stored checkpoint is outdated, and one from before that entry is needed.</summary>
    private async Task<long?> Scan(long upTo)
    {
        long? outdated = null;
        await foreach (var row in journal.After(scanned).TakeWhile(row => row.Sequence <= upTo))
        {
            foreach (var (sequence, entry) in row.Entries().Where(item => item.Sequence > through && item.Sequence <= upTo))
            {
                switch (entry)
                {
                    case OutcomeChanged { Revises: true, Before.LearnedAt: var learnedAt } when learnedAt <= floor?.Head.Sequence:
                        outdated = sequence > floor.Saved.Through ? Math.Min(learnedAt, outdated ?? learnedAt) : outdated;
                        break;
                    case OutcomeChanged { Revises: true, Before.LearnedAt: var learnedAt } change:
                        corrections[learnedAt] = change.Teaches;
                        checkpoints.RemoveAll(checkpoint => checkpoint.Sequence >= learnedAt);
                        break;
                    case Sealing when sequence > floor?.Saved.Through:
                        outdated = 0;
                        break;
                    case Expired expired:
                        start = expired.Learners.LastOrDefault(kept => designs.LearnAlike(kept.Version, version)).Saved;
                        checkpoints.Clear();
                        break;
                }
            }

            scanned = row.Sequence - 1;
        }

        return outdated;
    }

    private void Replay(long sequence, Entry entry, List<AlarmRing> rings)
    {
        switch (entry)
        {
            case VersionChanged changed:
                serving = changed.Version;
                break;
            case Predicted predicted:
                earlier.Note(predicted.Case);
                break;
            case Adopted adopted when earlier.KeepsAdoptionsOf(serving) && sequence > (start?.Through ?? 0) && sequence < adoptsBefore:
                learning.Learner.Adopt(adopted.Others);
                break;
            case OutcomeChanged { Learns: true } change when Only?.Contains(change.Id) is false:
                adoptsBefore = Math.Min(adoptsBefore, sequence);
                break;
            case OutcomeChanged change when leftOut?.Contains(change.Case.Time) is true:
                break;
            case OutcomeChanged { Learns: true } change when corrections.GetValueOrDefault(sequence, change.After.Event) is { } outcome:
                learning.Learn(earlier.Complete(change.Case), outcome, rings);
                break;
            case Adopted
            or OutcomeChanged
            or Relearned
            or ModeChanged
            or PolicyChanged
            or RevisionCut
            or EvidenceSpent
            or ImportAdvanced
            or EpisodeChanged
            or Quarantined
            or Gap
            or Sealing
            or Expired:
                break;
            default:
                throw entry.Unhandled();
        }
    }

    private void Remember()
    {
        if (position - (checkpoints is [.., var last] ? last.Sequence : 0) < CheckpointGap)
        {
            return;
        }

        checkpoints.Add((position, learning.Save(through), serving));
        if (checkpoints.Count > Math.Clamp(MostCheckpointNumbers / checkpoints[0].Saved.Learner.Length, 1, MostCheckpoints))
        {
            checkpoints.RemoveAt(0);
        }
    }
}
