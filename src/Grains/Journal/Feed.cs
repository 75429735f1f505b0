using System.Runtime.InteropServices;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Counts of what a site has been sent. They grow with the calendar, not with the cases.</summary>
internal sealed class Feed
{
    private readonly Dictionary<int, (long Cases, long Counted, long Open)> days = [];
    private readonly long[] stages = new long[Enum.GetValues<Stage>().Length];

    public long Cases => stages.Sum() + Uncounted;

    /// <summary>Scores that do not count. They are in no stage, and are never overdue.</summary>
    public long Uncounted { get; private set; }

    /// <summary>Cases that have an outcome, given or assumed.</summary>
    public long Outcomes => this[Stage.Held] + this[Stage.Learned] + this[Stage.Excluded] + this[Stage.SetAside];

    /// <summary>Those of the cases that have no row any more.</summary>
    public long Expired { get; private set; }

    /// <summary>A case from before this time may have expired, and so cannot be told from a new one.</summary>
    public DateTime ExpiredBefore { get; private set; }

    public long MissingValues { get; private set; }

    public long UnknownLevels { get; private set; }

    public DateTime LastCase { get; private set; }

    /// <summary>When the latest case that was not imported arrived.</summary>
    public DateTime? LastArrival { get; private set; }

    /// <summary>
    /// The mean gap between cases over the year up to the latest, so that one case with a wrong, ancient date does not stretch it.
    /// </summary>
    public double UsualGapDays
    {
        get
        {
            var recent = days.Where(day => day.Key >= DayOf(LastCase) - 365).ToList();
            return recent.Count == 0
                ? 0
                : (DayOf(LastCase) - recent.Min(day => day.Key)) / Math.Max(1.0, recent.Sum(day => day.Value.Cases) - 1);
        }
    }

    public long this[Stage stage] => stages[(int)stage];

    public void Add(RevisionModel model, Predicted predicted, ReadOnlySpan<double> inputs)
    {
        var served = predicted.Case;
        Day(served.Time).Cases++;
        Count(served.Time, new() { Uncounted = predicted.Uncounted }, 1);
        LastCase = Ticks.Later(LastCase, served.Time);
        LastArrival = served.Imported ? LastArrival : served.RecordedAt;
        for (int i = 0, variable = -model.Spec.Challengers.Count; i < inputs.Length; i++, variable++)
        {
            MissingValues += double.IsNaN(inputs[i]) ? 1 : 0;
            UnknownLevels += variable >= 0 && inputs[i] >= model.Spec.Variables[variable].Levels?.Count ? 1 : 0;
        }
    }

    public void Add(Expired expired)
    {
        var other = expired.Counts;
        for (var i = 0; i < stages.Length; i++)
        {
            stages[i] += other.stages[i];
        }

        foreach (var (day, counts) in other.days)
        {
            var own = days.GetValueOrDefault(day);
            days[day] = (own.Cases + counts.Cases, own.Counted + counts.Counted, own.Open);
        }

        (Expired, ExpiredBefore) = (other.Cases, expired.Before);
        (Uncounted, MissingValues, UnknownLevels) = (
            Uncounted + other.Uncounted,
            MissingValues + other.MissingValues,
            UnknownLevels + other.UnknownLevels
        );
        (LastCase, LastArrival) = (Ticks.Later(LastCase, other.LastCase), LastArrival ?? other.LastArrival);
    }

    public void Move(DateTime caseTime, OutcomeState from, OutcomeState to)
    {
        Count(caseTime, from, -1);
        Count(caseTime, to, 1);
    }

    /// <summary>The counted cases of whole days in a period, how many have no outcome, and the first day with such a case.</summary>
    public (long Cases, long Open, DateTime FirstOpen) Between(DateTime from, DateTime to)
    {
        var (cases, open, firstOpen) = (0L, 0L, DayOf(to));
        foreach (var (day, counts) in days)
        {
            if (day >= DayOf(from) && day < DayOf(to))
            {
                (cases, open) = (cases + counts.Counted, open + counts.Open);
                firstOpen = counts.Open > 0 ? Math.Min(firstOpen, day) : firstOpen;
            }
        }

        return (cases, open, Ticks.Utc(firstOpen * TimeSpan.TicksPerDay));
    }

    public void Write(BinaryWriter writer)
    {
        Array.ForEach(stages, writer.Write);
        writer.Write(Uncounted);
        writer.Write(MissingValues);
        writer.Write(UnknownLevels);
        writer.WriteTime(LastCase);
        writer.Write(LastArrival?.Ticks ?? 0);
        writer.Write(Expired);
        writer.WriteTime(ExpiredBefore);
        writer.Write7BitEncodedInt(days.Count);
        foreach (var (day, counts) in days)
        {
            writer.Write7BitEncodedInt(day);
            writer.Write7BitEncodedInt64(counts.Cases);
            writer.Write7BitEncodedInt64(counts.Counted);
            writer.Write7BitEncodedInt64(counts.Open);
        }
    }

    public void Read(StoredReader reader)
    {
        for (var i = 0; i < stages.Length; i++)
        {
            stages[i] = reader.ReadInt64();
        }

        (Uncounted, MissingValues, UnknownLevels, LastCase) = (
            reader.ReadInt64(),
            reader.ReadInt64(),
            reader.ReadInt64(),
            reader.ReadTime()
        );
        LastArrival = reader.ReadInt64() is > 0 and var ticks ? Ticks.Utc(ticks) : null;
        (Expired, ExpiredBefore) = (reader.ReadInt64(), reader.ReadTime());
        for (var count = reader.ReadCount(); count > 0; count--)
        {
            days[reader.Read7BitEncodedInt()] = (
                reader.Read7BitEncodedInt64(),
                reader.Read7BitEncodedInt64(),
                reader.Read7BitEncodedInt64()
            );
        }
    }

    private static int DayOf(DateTime time) => (int)(time.Ticks / TimeSpan.TicksPerDay);

    private ref (long Cases, long Counted, long Open) Day(DateTime time) =>
        ref CollectionsMarshal.GetValueRefOrAddDefault(days, DayOf(time), out _);

    private void Count(DateTime caseTime, OutcomeState outcome, int weight)
    {
        if (outcome.Uncounted is not null)
        {
            Uncounted += weight;
            return;
        }

        ref var day = ref Day(caseTime);
        stages[(int)outcome.Stage] += weight;
        day.Counted += weight;
        day.Open += outcome.Stage is Stage.Open ? weight : 0;
    }
}
