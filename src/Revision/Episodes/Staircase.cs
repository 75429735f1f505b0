namespace RevisionGrid.Revision;

/// <summary>
/// The running maximum of a series of risks: only those higher than every earlier one, so times and risks both rise.
/// The first risk at or above any threshold is one of them.
/// </summary>
internal sealed class Staircase
{
    private readonly List<(long Ticks, double Risk)> steps = [];

    public static Staircase Read(BinaryReader reader)
    {
        var staircase = new Staircase();
        for (var left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            staircase.steps.Add((reader.ReadInt64(), reader.ReadDouble()));
        }

        return staircase;
    }

    /// <summary>The steps do not depend on the order in which risks are added.</summary>
    public void Add(DateTime time, double risk)
    {
        var later = steps.Count;
        while (later > 0 && steps[later - 1].Ticks > time.Ticks)
        {
            later--;
        }

        if (later > 0 && steps[later - 1].Risk >= risk)
        {
            return;
        }

        var start = later > 0 && steps[later - 1].Ticks == time.Ticks ? later - 1 : later;
        var end = later;
        while (end < steps.Count && steps[end].Risk <= risk)
        {
            end++;
        }

        steps.RemoveRange(start, end - start);
        steps.Insert(start, (time.Ticks, risk));
    }

    public DateTime? FirstAtOrAbove(double threshold)
    {
        foreach (var (ticks, risk) in steps)
        {
            if (risk >= threshold)
            {
                return new DateTime(ticks, DateTimeKind.Utc);
            }
        }

        return null;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(steps.Count);
        foreach (var (ticks, risk) in steps)
        {
            writer.Write(ticks);
            writer.Write(risk);
        }
    }
}
