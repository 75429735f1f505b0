namespace RevisionGrid.Revision;

/// <param name="Case">The outcome at which it rang, counted from 1 in the order observed.</param>
/// <param name="Since">The likely start of the change: the outcome after the alarm's level was last 0.</param>
internal readonly record struct AlarmRing(AlertKind Kind, long Case, long Since, DateTime SinceTime);

/// <summary>
/// A site's three CUSUMs: for odds twice those served, for odds half those served, and for a revision worse than the locked model.
/// </summary>
internal sealed class SiteAlarms
{
    public const double Limit = 7;

    private const byte Layout = 1;

    private static readonly AlertKind[] Kinds = [AlertKind.UnderPrediction, AlertKind.OverPrediction, AlertKind.Harm];

    private readonly (double Level, long Since, long SinceTicks)[] sums = new (double, long, long)[Kinds.Length];
    private long observed;

    public static SiteAlarms Read(BinaryReader reader)
    {
        if (reader.ReadByte() != Layout)
        {
            throw new InvalidDataException("The stored alarms are of a later version of RevisionGrid.");
        }

        var alarms = new SiteAlarms { observed = reader.ReadInt64() };
        foreach (ref var sum in alarms.sums.AsSpan())
        {
            sum = (reader.ReadDouble(), reader.ReadInt64(), reader.ReadInt64());
        }

        return alarms;
    }

    /// <summary>Takes one learned outcome with the risks given when its case was predicted, and appends any alarm that rings.</summary>
    public void Observe(double served, double revised, double locked, bool outcome, DateTime caseTime, List<AlarmRing> rings)
    {
        observed++;
        (revised, locked) = (LogOdds.ClampRisk(revised), LogOdds.ClampRisk(locked));
        ReadOnlySpan<double> likelihoodRatios =
        [
            (outcome ? 2 : 1) / (1 + served),
            (outcome ? 0.5 : 1) / (1 - (served / 2)),
            outcome ? locked / revised : (1 - locked) / (1 - revised),
        ];
        for (var i = 0; i < sums.Length; i++)
        {
            ref var sum = ref sums[i];
            if (sum.Level == 0)
            {
                sum = (0, observed, caseTime.Ticks);
            }

            sum.Level = Math.Max(0, sum.Level + Math.Log(likelihoodRatios[i]));
            if (sum.Level >= Limit)
            {
                rings.Add(new AlarmRing(Kinds[i], observed, sum.Since, new DateTime(sum.SinceTicks, DateTimeKind.Utc)));
                sum.Level = 0;
            }
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Layout);
        writer.Write(observed);
        foreach (var (level, since, sinceTicks) in sums)
        {
            writer.Write(level);
            writer.Write(since);
            writer.Write(sinceTicks);
        }
    }
}
