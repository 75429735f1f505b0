namespace RevisionGrid.Grains;

/// <summary>The byte that an entry starts with. A value is never reused.</summary>
internal enum EntryKind : byte
{
    Predicted = 1,
    OutcomeChanged = 2,
    Adopted = 3,
    Relearned = 4,
    ModeChanged = 5,
    PolicyChanged = 6,
    RevisionCut = 7,
    EvidenceSpent = 8,
    ImportAdvanced = 9,
    EpisodeChanged = 10,
    Quarantined = 11,
    VersionChanged = 12,
    Gap = 13,
    Sealed = 14,
    Expired = 15,
}

/// <summary>One thing that happened at a site. Entries are numbered from 1, and folding them in order gives the site's state.</summary>
internal abstract record Entry(EntryKind Kind)
{
    /// <summary>The case whose row this entry writes, if there is one.</summary>
    public virtual string? CaseId => null;

    /// <summary>The key of the episode row that this entry writes, if there is one.</summary>
    public virtual string? EpisodeKey => null;

    /// <summary>The entry's own number, if it holds it. That is not stored, but taken from its place.</summary>
    public virtual long? Number => null;

    /// <summary>How many numbers it takes up.</summary>
    public virtual int Places => 1;

    public static Entry Read(StoredReader reader) =>
        (EntryKind)reader.ReadByte() switch
        {
            EntryKind.Predicted => Predicted.ReadFields(reader),
            EntryKind.OutcomeChanged => OutcomeChanged.ReadFields(reader),
            EntryKind.Adopted => Adopted.ReadFields(reader),
            EntryKind.Relearned => Relearned.ReadFields(reader),
            EntryKind.ModeChanged => ModeChanged.ReadFields(reader),
            EntryKind.PolicyChanged => PolicyChanged.ReadFields(reader),
            EntryKind.RevisionCut => RevisionCut.ReadFields(reader),
            EntryKind.EvidenceSpent => new EvidenceSpent(),
            EntryKind.ImportAdvanced => ImportAdvanced.ReadFields(reader),
            EntryKind.EpisodeChanged => EpisodeChanged.ReadFields(reader),
            EntryKind.Quarantined => Quarantined.ReadFields(reader),
            EntryKind.VersionChanged => VersionChanged.ReadFields(reader),
            EntryKind.Gap => Gap.ReadFields(reader),
            EntryKind.Sealed => Sealing.ReadFields(reader),
            EntryKind.Expired => Expired.ReadFields(reader),
            var unknown => throw new LaterFormatException($"a journal entry of kind {unknown}"),
        };

    public abstract void WriteFields(BinaryWriter writer);

    /// <summary>For a reader of the journal that has not been told what this kind of entry means to it.</summary>
    public InvalidOperationException Unhandled() => new($"A journal entry of kind {Kind} is not handled here.");
}

/// <param name="Uncounted">As it stood on arrival. Only a score of an episode can be uncounted.</param>
internal sealed record Predicted(ServedCase Case, Uncounted? Uncounted = null) : Entry(EntryKind.Predicted)
{
    public override string CaseId => Case.Id;

    public override string? EpisodeKey => Case.Episode is null ? null : StoredEpisode.KeyOfEpisode(Case.Episode);

    public override long? Number => Case.Sequence;

    public static Predicted ReadFields(StoredReader reader) =>
        reader.Since(2) ? CaseFormat.ReadPredicted(reader) : new(FirstFormat.ReadCase(reader));

    public override void WriteFields(BinaryWriter writer) => CaseFormat.Write(writer, this);
}

/// <summary>An outcome arrived, was learned, was assumed absent or was corrected; or its score began or ceased to count.</summary>
internal sealed record OutcomeChanged(string Id, Observation Case, OutcomeState Before, OutcomeState After)
    : Entry(EntryKind.OutcomeChanged)
{
    public override string CaseId => Id;

    public bool Learns => After.Stage is Stage.Learned && After.LearnedAt == After.Sequence;

    /// <summary>
    /// Whether the learner is now wrong about this case, at the place where it was learned: changed, taken out or put back.
    /// </summary>
    public bool Revises => !Learns && Taught(Before) != Taught(After);

    /// <summary>What is to be learned at that place; null for nothing.</summary>
    public bool? Teaches => Taught(After);

    public override long? Number => After.Sequence;

    public static OutcomeChanged ReadFields(StoredReader reader) =>
        reader.Since(2) ? CaseFormat.ReadChange(reader) : FirstFormat.ReadChange(reader);

    public override void WriteFields(BinaryWriter writer) => CaseFormat.Write(writer, this);

    private static bool? Taught(OutcomeState outcome) => outcome.Stage is Stage.Learned ? outcome.Event : null;
}

/// <summary>The site took up the other sites' pooled shares, or only what was urgent in them.</summary>
internal sealed record Adopted(double[] Others) : Entry(EntryKind.Adopted)
{
    /// <summary>False for the two numbers of a tide, and while no other site has shared.</summary>
    public bool HasTotals => Others.Length > 2;

    public static Adopted ReadFields(StoredReader reader) =>
        new(reader.Since(2) ? reader.ReadList(Compact.ReadNumber) : reader.ReadDoubles());

    public override void WriteFields(BinaryWriter writer) => writer.WriteList(Others, Compact.WriteNumber);
}

/// <summary>The learner and alarms were recomputed from the journal, with every correction up to <paramref name="Through"/>.</summary>
internal sealed record Relearned(long Through, double[] Learner, byte[] Alarms) : Entry(EntryKind.Relearned)
{
    public static Relearned ReadFields(StoredReader reader) => new(reader.ReadInt64(), reader.ReadDoubles(), reader.ReadBlock());

    public override void WriteFields(BinaryWriter writer)
    {
        writer.Write(Through);
        writer.WriteDoubles(Learner);
        writer.WriteBlock(Alarms);
    }
}

/// <summary>A frozen site's entry holds the learner that it serves.</summary>
internal sealed record ModeChanged(DateTime Time, SiteMode Mode, int Revision, double[] Learner) : Entry(EntryKind.ModeChanged)
{
    public static ModeChanged ReadFields(StoredReader reader) =>
        new(reader.ReadTime(), StoredReader.Known((SiteMode)reader.ReadByte()), reader.ReadInt32(), reader.ReadDoubles());

    public override void WriteFields(BinaryWriter writer)
    {
        writer.WriteTime(Time);
        writer.Write((byte)Mode);
        writer.Write(Revision);
        writer.WriteDoubles(Learner);
    }
}

internal sealed record PolicyChanged(int Version, Policy Policy) : Entry(EntryKind.PolicyChanged)
{
    public static PolicyChanged ReadFields(StoredReader reader) => new(reader.ReadInt32(), Document.Read<Policy>(reader.ReadString()));

    public override void WriteFields(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.Write(Document.Write(Policy));
    }
}

internal sealed record RevisionCut(int Revision, DateTime Time) : Entry(EntryKind.RevisionCut)
{
    /// <summary>Empty unless entries that led to the revision have been removed. Verification resumes from it.</summary>
    public double[] Learner { get; init; } = [];

    public static RevisionCut ReadFields(StoredReader reader) =>
        new(reader.ReadInt32(), reader.ReadTime()) { Learner = reader.Since(2) ? reader.ReadDoubles() : [] };

    public override void WriteFields(BinaryWriter writer)
    {
        writer.Write(Revision);
        writer.WriteTime(Time);
        writer.WriteDoubles(Learner);
    }
}

/// <summary>The evidence gathered so far went into a proposal.</summary>
internal sealed record EvidenceSpent() : Entry(EntryKind.EvidenceSpent)
{
    public override void WriteFields(BinaryWriter writer) { }
}

internal sealed record ImportAdvanced(long Steps, bool Finished) : Entry(EntryKind.ImportAdvanced)
{
    public static ImportAdvanced ReadFields(StoredReader reader) => new(reader.ReadInt64(), reader.ReadBoolean());

    public override void WriteFields(BinaryWriter writer)
    {
        writer.Write(Steps);
        writer.Write(Finished);
    }
}

/// <summary>An event was reported, withdrawn or matched, or what is known of an episode changed in some other way.</summary>
/// <param name="MoreUnmatched">By how much that changed the number of the site's events that match no case.</param>
internal sealed record EpisodeChanged(string Key, EpisodeState After, int MoreUnmatched) : Entry(EntryKind.EpisodeChanged)
{
    public override string EpisodeKey => Key;

    public static EpisodeChanged ReadFields(StoredReader reader) => new(reader.ReadString(), EpisodeState.Read(reader), reader.ReadInt32());

    public override void WriteFields(BinaryWriter writer)
    {
        writer.Write(Key);
        After.Write(writer);
        writer.Write(MoreUnmatched);
    }
}

/// <summary>The site began or ended a hold, or a period was set aside or brought back.</summary>
/// <param name="GuardsKeepPast">If set, the feed's guards start again: against their old reference, or taking the change as real.</param>
internal sealed record Quarantined(Quarantine After, bool? GuardsKeepPast = null) : Entry(EntryKind.Quarantined)
{
    public static Quarantined ReadFields(StoredReader reader)
    {
        var (after, restarts, keepPast) = (Document.Read<Quarantine>(reader.ReadString()), reader.ReadBoolean(), reader.ReadBoolean());
        return new(after, restarts ? keepPast : null);
    }

    public override void WriteFields(BinaryWriter writer)
    {
        writer.Write(Document.Write(After));
        writer.Write(GuardsKeepPast is not null);
        writer.Write(GuardsKeepPast is true);
    }
}
