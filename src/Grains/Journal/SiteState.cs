using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>
/// A site as its journal leaves it. Serving, activation and verification all change it through <see cref="Apply"/> alone.
/// </summary>
internal sealed class SiteState(Designs designs, GrainKey key)
{
    private static readonly Serving Unset = new(SiteMode.Live, 0, null, -1, new Policy());

    private Learning learning = new(designs, 1);

    private FeedGuards guards = new(designs[1]);

    /// <summary>Replaced as the model gains versions.</summary>
    public Designs Designs { get; set; } = designs;

    /// <summary>The version of the model that the site serves.</summary>
    public int Version { get; private set; } = 1;

    public RevisionModel Design => Designs[Version];

    /// <summary>The last entry applied.</summary>
    public long Sequence { get; private set; }

    /// <summary>The hash of the last whole row applied.</summary>
    public byte[] Hash { get; set; } = JournalRow.FirstHash(key);

    public SiteLearner Learner => learning.Learner;

    public Serving Serving { get; private set; } = Unset;

    public Feed Feed { get; } = new();

    public Evidence Evidence { get; private set; }

    /// <summary>The latest revision, with the number of outcomes that had been learned by then.</summary>
    public (int Revision, DateTime Time, long Learned) LastCut { get; private set; }

    /// <summary>Rises whenever outcomes change the learner. It is not stored, so it compares only within one activation.</summary>
    public long LearnerChanges { get; private set; }

    /// <summary>The entry at which this version last adopted the other sites' totals, or 0.</summary>
    public long LastTotals { get; private set; }

    public long ImportedSteps { get; private set; }

    public bool Importing { get; private set; }

    public long UnmatchedEvents { get; private set; }

    /// <summary>The last entry that changed an outcome which had been learned.</summary>
    public long LastUnlearning { get; private set; }

    /// <summary>The last entry whose correction is in the learner.</summary>
    public long RelearnedThrough { get; private set; }

    public Quarantine Quarantine { get; private set; } = Quarantine.None;

    /// <summary>
    /// Whether the learner may differ from what it was at this entry, since earlier ones have been removed. It is not stored, so it
    /// holds only for a state that was folded from the first entry.
    /// </summary>
    public bool IsOffRecord { get; private set; }

    public bool GuardsAreTripped => guards.AreTripped;

    public bool NeedsRelearning => LastUnlearning > RelearnedThrough;

    /// <summary>The alarms that the last entry rang.</summary>
    public List<AlarmRing> Rings { get; } = [];

    /// <summary>What the feed's guards found in the last entry.</summary>
    public List<FeedFinding> Findings { get; } = [];

    public JournalHead Head => new(Sequence, Hash);

    public static bool IsOffRecordAfter(Entry entry, bool wasBefore) =>
        entry is Gap { Taught: true } or Expired
        || (wasBefore && entry is not (Relearned or VersionChanged or RevisionCut { Learner.Length: > 0 }));

    public static bool IsFromBeforeChecksums(byte[] snapshot) => snapshot is [1, ..];

    /// <exception cref="InvalidDataException">The snapshot is damaged, or has no checksum.</exception>
    public static SiteState FromSnapshot(Designs designs, GrainKey key, byte[] snapshot)
    {
        var state = new SiteState(designs, key);
        state.Restore(new StoredReader(Checksum.Remove(snapshot, ContextOf(key)), JournalRow.Format));
        return state;
    }

    /// <summary>Whether the two would answer alike, now and after any further entries.</summary>
    public bool Matches(SiteState other)
    {
        static byte[] Counts(SiteState state) => Binary.Encode(state.Feed, static (writer, feed) => feed.Write(writer));

        return Hash.AsSpan().SequenceEqual(other.Hash)
            && Numbers.AreClose(Learner.Save(), other.Learner.Save())
            && Numbers.AreClose(Serving.Frozen?.Save(), other.Serving.Frozen?.Save())
            && Serving with { Frozen = null } == other.Serving with { Frozen = null }
            && (Version, LastCut, NeedsRelearning, ImportedSteps, Importing, UnmatchedEvents)
                == (other.Version, other.LastCut, other.NeedsRelearning, other.ImportedSteps, other.Importing, other.UnmatchedEvents)
            && Document.Write(Quarantine) == Document.Write(other.Quarantine)
            && Counts(this).AsSpan().SequenceEqual(Counts(other));
    }

    public void Apply(Entry entry)
    {
        Sequence += entry.Places;
        Rings.Clear();
        Findings.Clear();
        IsOffRecord = IsOffRecordAfter(entry, IsOffRecord);
        switch (entry)
        {
            case Predicted predicted:
                Add(predicted);
                break;
            case OutcomeChanged change:
                Change(change);
                break;
            case Adopted adopted:
                Learner.Adopt(adopted.Others);
                LastTotals = adopted.HasTotals ? Sequence : LastTotals;
                break;
            case Relearned relearned:
                (learning, RelearnedThrough) = (Learning.From(Designs, Version, relearned), relearned.Through);
                LearnerChanges++;
                break;
            case VersionChanged change:
                Switch(change);
                break;
            case Gap:

                break;
            case Expired expired:
                Feed.Add(expired);
                break;
            case Sealing sealing:
                LastUnlearning = sealing.Erased > 0 ? Sequence : LastUnlearning;
                break;
            case ModeChanged mode:
                Serving = Serving with { Mode = mode.Mode, Revision = mode.Revision, Frozen = LoadFrozen(mode.Learner) };
                Evidence = new(Sequence);
                break;
            case PolicyChanged policy:
                Serving = Serving with { PolicyVersion = policy.Version, Policy = policy.Policy };
                break;
            case RevisionCut cut:
                learning = cut.Learner is [] ? learning : learning.With(SiteLearner.Load(Design, cut.Learner));
                LastCut = (cut.Revision, cut.Time, Learner.Learned);
                break;
            case EvidenceSpent:
                Evidence = new(Sequence);
                break;
            case ImportAdvanced import:
                (ImportedSteps, Importing) = (import.Steps, !import.Finished);
                break;
            case EpisodeChanged episode:
                UnmatchedEvents += episode.MoreUnmatched;
                break;
            case Quarantined change:
                Quarantine = change.After;
                if (change.GuardsKeepPast is { } keepPast)
                {
                    guards.Restart(keepPast);
                }

                break;
            default:
                throw entry.Unhandled();
        }
    }

    /// <summary>The answer that the site would give now, and the coefficients behind it.</summary>
    public (Answer Answer, double[] Means) Answer(double score, CaseValue[] values)
    {
        var model = Design;
        Span<double> inputs = stackalloc double[values.Length];
        Span<double> z = stackalloc double[model.Dimension];
        model.Encode(values, inputs);
        model.Features(score, inputs, z);
        var means = new double[z.Length];
        (Serving.Frozen ?? Learner).Means(means);
        var answer = Serving.Answer(Learner, model.Original(score), z);

        // Nothing is learned or adopted during a hold, so the learner is the revision that the hold names.
        answer = Quarantine.Hold is not null && Serving.Mode is SiteMode.Live ? answer with { LimitedBy = PolicyLimit.BrokenFeed } : answer;
        return double.IsFinite(answer.Risk + answer.Revised)
            ? (answer, means)
            : throw new InvalidOperationException("The learner gave a risk that is not a number.");
    }

    public Relearned SaveLearning() => learning.Save(RelearnedThrough);

    public byte[] ToSnapshot() =>
        Binary.EncodeWithChecksum(
            SaveLearning(),
            (writer, saved) =>
            {
                writer.Write(JournalRow.Format);
                writer.Write(Sequence);
                writer.WriteBlock(Hash);
                writer.Write(Version);
                saved.WriteFields(writer);
                writer.Write(LastUnlearning);
                writer.Write((byte)Serving.Mode);
                writer.Write(Serving.Revision);
                writer.WriteDoubles(Serving.Frozen?.Save() ?? []);
                writer.Write(Serving.PolicyVersion);
                writer.Write(Document.Write(Serving.Policy));
                Feed.Write(writer);
                Evidence.Write(writer);
                writer.Write(LastCut.Revision);
                writer.WriteTime(LastCut.Time);
                writer.Write(LastCut.Learned);
                writer.Write(LastTotals);
                writer.Write(ImportedSteps);
                writer.Write(Importing);
                writer.Write(UnmatchedEvents);
                writer.Write(Document.Write(Quarantine));
                guards.Write(writer);
            },
            ContextOf(key)
        );

    private static long ContextOf(GrainKey site) => BitConverter.ToInt32(JournalRow.FirstHash(site));

    private void Restore(StoredReader reader)
    {
        (Sequence, Hash) = (reader.ReadInt64(), reader.ReadBlock());
        Version = reader.ReadInt32();
        guards = new(Design);
        var saved = Relearned.ReadFields(reader);
        (learning, RelearnedThrough) = (Learning.From(Designs, Version, saved), saved.Through);
        LastUnlearning = reader.ReadInt64();
        Serving = new(
            (SiteMode)reader.ReadByte(),
            reader.ReadInt32(),
            LoadFrozen(reader.ReadDoubles()),
            reader.ReadInt32(),
            Document.Read<Policy>(reader.ReadString())
        );
        Feed.Read(reader);
        Evidence = Evidence.Read(reader);
        LastCut = (reader.ReadInt32(), reader.ReadTime(), reader.ReadInt64());
        LastTotals = reader.ReadInt64();
        (ImportedSteps, Importing, UnmatchedEvents) = (reader.ReadInt64(), reader.ReadBoolean(), reader.ReadInt64());
        Quarantine = Document.Read<Quarantine>(reader.ReadString());
        guards.Read(reader);
    }

    private void Add(Predicted predicted)
    {
        var model = Design;
        var (served, inputs) = (predicted.Case, predicted.Case.Inputs(model));
        Feed.Add(model, predicted, inputs);
        if (predicted.Uncounted is null)
        {
            guards.ObserveScore(model.Original(served.Score), inputs, served.Time, Findings);
        }
    }

    private void Change(OutcomeChanged change)
    {
        Feed.Move(change.Case.Time, change.Before, change.After);
        if (change.Learns && learning.Learn(change.Case, change.After.Event, Rings) is { } risks)
        {
            guards.ObserveOutcome(risks, change.After.Event, change.Case.Time, Findings);
            LearnerChanges++;
        }

        if (
            change.Before.IsKnown
            && (!change.After.IsKnown || change.After.Event != change.Before.Event)
            && Quarantine.Suspects(change.Case.Time)
        )
        {
            Quarantine = Quarantine with { IsCorrected = true };
        }

        LastUnlearning = change.Revises ? Sequence : LastUnlearning;
        if (Serving.Mode is not SiteMode.Live)
        {
            Evidence = change.Before.Stage is Stage.Learned ? Evidence.Add(change.Case, change.Before.Event, -1) : Evidence;
            Evidence = change.After.Stage is Stage.Learned ? Evidence.Add(change.Case, change.After.Event, 1) : Evidence;
        }
    }

    private void Switch(VersionChanged change)
    {
        // The guards' reference is the scores and outcomes so far, which say nothing of another source's.
        guards = Designs.ShareLine(Version, change.Version) ? guards.Under(Designs[change.Version]) : new(Designs[change.Version]);
        Version = change.Version;
        learning = change.Learner is { } saved ? Learning.From(Designs, Version, saved) : new(Designs, Version);
        (RelearnedThrough, Evidence, LastTotals) = (Sequence, new(Sequence), 0);
        LearnerChanges++;
    }

    private SiteLearner? LoadFrozen(double[] saved) => saved.Length == 0 ? null : SiteLearner.Load(Design, saved);
}
