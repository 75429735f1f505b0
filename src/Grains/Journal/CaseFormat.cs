namespace RevisionGrid.Grains;

/// <summary>
/// How a case and its outcome are stored. There are millions of each, so a field with its usual value is left out, and other entries are
/// named by their distance. An entry needs no other entry to be read, only its own number, which is its place in the journal.
/// </summary>
internal static class CaseFormat
{
    // Flags are stored seven to a byte, so the common ones come first.
    [Flags]
    private enum Has
    {
        Time = 1,
        Values = 2,
        Policy = 4,
        Episode = 8,
        OtherRisk = 16,
        Mode = 32,
        Version = 64,
        Imported = 128,
        OtherRecordedAt = 256,
        FarBack = 512,
        All = 1023,
    }

    [Flags]
    private enum Seen
    {
        OtherRisk = 1,
        Inputs = 2,
        Version = 4,
        Values = 8,
        All = 15,
    }

    [Flags]
    private enum State
    {
        Stage = 7,
        Event = 8,
        Sequence = 16,
        LearnedThen = 32,
        Assumed = 64,
        LearnedEarlier = 128,
        Treated = 256,
        Corrected = 512,
        FromEvent = 1024,
        Late = 2048,
        Uncounted = 4096,
        All = 8191,
    }

    public static void Write(BinaryWriter writer, Predicted predicted)
    {
        var (served, answer) = (predicted.Case, predicted.Case.Answer);
        var has =
            If(served.TimeGiven, Has.Time)
            | If(served.Values.Length > 0, Has.Values)
            | If(answer.PolicyVersion != 0, Has.Policy)
            | If(served.Episode is not null, Has.Episode)
            | If(answer.Risk != answer.Revised, Has.OtherRisk)
            | If(answer is not { Mode: SiteMode.Live, Revision: 0, LimitedBy: null }, Has.Mode)
            | If(served.Version != 1, Has.Version)
            | If(served.Imported, Has.Imported)
            | If(served.IsFarBack, Has.FarBack)
            | If(!served.TimeGiven && served.RecordedAt != served.Time, Has.OtherRecordedAt);
        writer.Write7BitEncodedInt((int)has);
        writer.WriteId(served.Id);
        writer.WriteShortTime(served.Time);
        if ((has & (Has.Time | Has.OtherRecordedAt)) != 0)
        {
            writer.WriteSigned(served.RecordedAt.Ticks - served.Time.Ticks);
        }

        writer.WriteRisk(served.Score);
        if (has.HasFlag(Has.Values))
        {
            writer.WriteValues(served.Values);
        }

        Write(writer, answer, has);

        // They only explain the answer, and single precision is within what verification allows them.
        writer.WriteList(served.Means, static (writer, mean) => writer.Write((float)mean));
        if (served.Episode is not null)
        {
            writer.WriteId(served.Episode);
            writer.Write((byte)predicted.Uncounted.GetValueOrDefault());
        }

        if (has.HasFlag(Has.Version))
        {
            writer.Write7BitEncodedInt(served.Version);
        }
    }

    public static Predicted ReadPredicted(StoredReader reader)
    {
        var has = (Has)reader.ReadFlags((int)Has.All);
        var (id, time) = (reader.ReadId(), reader.ReadShortTime());
        var recordedAt = (has & (Has.Time | Has.OtherRecordedAt)) != 0 ? time.AddTicks(reader.ReadSigned()) : time;
        var (score, values) = (reader.ReadRisk(), has.HasFlag(Has.Values) ? reader.ReadValues() : []);
        var (answer, means) = (ReadAnswer(reader, has), reader.ReadList(static reader => (double)reader.ReadSingle()));
        var (episode, uncounted) = has.HasFlag(Has.Episode) ? (reader.ReadId(), ReadUncounted(reader)) : (null, null);
        var (isTimeGiven, isImported) = (has.HasFlag(Has.Time), has.HasFlag(Has.Imported));
        var served = new ServedCase(id, reader.Entry, time, isTimeGiven, recordedAt, isImported, score, values, answer, means)
        {
            Episode = episode,
            IsFarBack = has.HasFlag(Has.FarBack),
            Version = has.HasFlag(Has.Version) ? reader.Read7BitEncodedInt() : 1,
        };
        return new(served, uncounted);
    }

    public static void Write(BinaryWriter writer, OutcomeChanged change)
    {
        var entry = change.After.Sequence;
        writer.WriteId(change.Id);
        Write(writer, change.Case, entry);
        Write(writer, change.Before, entry);
        Write(writer, change.After, entry, usualSequence: entry);
    }

    public static OutcomeChanged ReadChange(StoredReader reader) =>
        new(
            reader.ReadId(),
            ReadObservation(reader),
            ReadOutcome(reader, reader.Entry),
            ReadOutcome(reader, reader.Entry, usualSequence: reader.Entry)
        );

    /// <param name="near">The entry from which distances are measured.</param>
    public static void Write(BinaryWriter writer, OutcomeState outcome, long near, long usualSequence = 0)
    {
        var bits =
            (State)outcome.Stage
            | If(outcome.Event, State.Event)
            | If(outcome.Sequence != usualSequence, State.Sequence)
            | If(outcome.LearnedAt != 0, outcome.LearnedAt == outcome.Sequence ? State.LearnedThen : State.LearnedEarlier)
            | If(outcome.Assumed, State.Assumed)
            | If(outcome.Treated, State.Treated)
            | If(outcome.Corrected, State.Corrected)
            | If(outcome.FromEvent, State.FromEvent)
            | If(outcome.Late, State.Late)
            | If(outcome.Uncounted is not null, State.Uncounted);
        writer.Write7BitEncodedInt((int)bits);
        if (bits.HasFlag(State.Sequence))
        {
            writer.WriteSigned(outcome.Sequence - near);
        }

        if (bits.HasFlag(State.LearnedEarlier))
        {
            writer.WriteSigned(outcome.LearnedAt - near);
        }

        if (outcome.Uncounted is { } why)
        {
            writer.Write((byte)why);
        }
    }

    public static OutcomeState ReadOutcome(StoredReader reader, long near, long usualSequence = 0)
    {
        var bits = (State)reader.ReadFlags((int)State.All);
        var sequence = bits.HasFlag(State.Sequence) ? near + reader.ReadSigned() : usualSequence;
        var learnedEarlier = bits.HasFlag(State.LearnedEarlier) ? near + reader.ReadSigned() : 0;
        return new(
            StoredReader.Known((Stage)(bits & State.Stage)),
            bits.HasFlag(State.Event),
            bits.HasFlag(State.Treated),
            bits.HasFlag(State.Assumed),
            bits.HasFlag(State.Corrected),
            sequence,
            bits.HasFlag(State.LearnedThen) ? sequence : learnedEarlier
        )
        {
            Uncounted = bits.HasFlag(State.Uncounted) ? ReadUncounted(reader) : null,
            FromEvent = bits.HasFlag(State.FromEvent),
            Late = bits.HasFlag(State.Late),
        };
    }

    private static void Write(BinaryWriter writer, Answer answer, Has has)
    {
        writer.WriteRisk(answer.Revised);
        writer.WriteRisk(answer.Lower);
        writer.WriteRisk(answer.Upper);
        if (has.HasFlag(Has.OtherRisk))
        {
            writer.WriteRisk(answer.Risk);
        }

        if (has.HasFlag(Has.Policy))
        {
            writer.Write7BitEncodedInt(answer.PolicyVersion);
        }

        if (has.HasFlag(Has.Mode))
        {
            writer.Write((byte)answer.Mode);
            writer.Write7BitEncodedInt(answer.Revision);
            writer.Write((byte)(answer.LimitedBy is { } limit ? (int)limit + 1 : 0));
        }
    }

    private static Answer ReadAnswer(StoredReader reader, Has has)
    {
        var (revised, lower, upper) = (reader.ReadRisk(), reader.ReadRisk(), reader.ReadRisk());
        var risk = has.HasFlag(Has.OtherRisk) ? reader.ReadRisk() : revised;
        var policy = has.HasFlag(Has.Policy) ? reader.Read7BitEncodedInt() : 0;
        var answer = new Answer(risk, lower, upper, revised, SiteMode.Live, 0, policy, null);
        if (!has.HasFlag(Has.Mode))
        {
            return answer;
        }

        return answer with
        {
            Mode = StoredReader.Known((SiteMode)reader.ReadByte()),
            Revision = reader.Read7BitEncodedInt(),
            LimitedBy = reader.ReadByte() is > 0 and var limit ? StoredReader.Known((PolicyLimit)(limit - 1)) : null,
        };
    }

    private static void Write(BinaryWriter writer, Observation seen, long entry)
    {
        var has =
            If(seen.Served != seen.Revised, Seen.OtherRisk)
            | If(seen.Inputs.Length > 0, Seen.Inputs)
            | If(seen.Version != 1, Seen.Version)
            | If(seen.Values is not null, Seen.Values);
        writer.Write7BitEncodedInt((int)has);
        writer.Write7BitEncodedInt64(entry - seen.Sequence);
        writer.WriteShortTime(seen.Time);
        writer.WriteRisk(seen.Score);
        if (has.HasFlag(Seen.Inputs))
        {
            writer.WriteList(seen.Inputs, Compact.WriteNumber);
        }

        writer.WriteRisk(seen.Revised);
        if (has.HasFlag(Seen.OtherRisk))
        {
            writer.WriteRisk(seen.Served);
        }

        if (has.HasFlag(Seen.Version))
        {
            writer.Write7BitEncodedInt(seen.Version);
        }

        if (seen.Values is not null)
        {
            writer.WriteValues(seen.Values);
        }
    }

    private static Observation ReadObservation(StoredReader reader)
    {
        var has = (Seen)reader.ReadFlags((int)Seen.All);
        var (sequence, time, score) = (reader.Entry - reader.Read7BitEncodedInt64(), reader.ReadShortTime(), reader.ReadRisk());
        var inputs = has.HasFlag(Seen.Inputs) ? reader.ReadList(Compact.ReadNumber) : [];
        var revised = reader.ReadRisk();
        return new(sequence, time, score, inputs, revised, has.HasFlag(Seen.OtherRisk) ? reader.ReadRisk() : revised)
        {
            Version = has.HasFlag(Seen.Version) ? reader.Read7BitEncodedInt() : 1,
            Values = has.HasFlag(Seen.Values) ? reader.ReadValues() : null,
        };
    }

    private static Uncounted? ReadUncounted(StoredReader reader) =>
        reader.ReadByte() is > 0 and var why ? StoredReader.Known((Uncounted)why) : null;

    private static T If<T>(bool isSet, T flag)
        where T : struct, Enum => isSet ? flag : default;
}
