using static RevisionGrid.Revision.GuardWords;

namespace RevisionGrid.Revision;

/// <summary>The measures of one thing in a feed: the score, a challenger or a variable. One move in it gives one finding.</summary>
internal sealed class Watched
{
    private const int Missing = 0;
    private const int Mean = 1;
    private const int Spread = 2;

    // Beyond this, squares would overflow or swamp every later value.
    private const double LargestValue = 1e12;

    private readonly string? name;
    private readonly bool isRisk;
    private readonly double[] thresholds;
    private readonly IReadOnlyList<string>? levels;

    // After the missing share come the mean, the spread and each threshold's flag rate, or else each level and then unknown ones.
    private readonly Measure[] measures;
    private long cases;
    private long given;

    private Watched(string? name, bool isRisk, double[] thresholds, IReadOnlyList<string>? levels)
    {
        (this.name, this.isRisk, this.thresholds, this.levels) = (name, isRisk, thresholds, levels);
        measures = new Measure[levels is null ? Spread + 1 + thresholds.Length : levels.Count + 2];
    }

    public int Measures => measures.Length;

    public double Dispersion => measures[Mean].Dispersion;

    public static Watched Score(IEnumerable<double> thresholds) => new(null, isRisk: true, [.. thresholds], null);

    public static Watched Challenger(string name) => new(name, isRisk: true, [], null);

    public static Watched Variable(string name, IReadOnlyList<string>? levels) => new(name, isRisk: false, [], levels);

    /// <param name="value">A risk, a number or a level's index. NaN is missing.</param>
    public void Add(double value)
    {
        cases++;
        if (double.IsNaN(value))
        {
            measures[Missing].AddOne();
            return;
        }

        given++;
        if (levels is not null)
        {
            measures[1 + (int)Math.Clamp(value, 0, levels.Count)].AddOne();
            return;
        }

        value = Math.Clamp(value, -LargestValue, LargestValue);
        var number = isRisk ? GuardScale.Logit(value) : value;
        ref var mean = ref measures[Mean];
        mean.AddNumber(number, value);
        if (mean.HasPast)
        {
            measures[Spread].AddNumber(Math.Abs(number - mean.Past.Mean), Math.Abs(value - mean.Past.Shown));
        }

        for (var i = 0; i < thresholds.Length; i++)
        {
            if (value >= thresholds[i])
            {
                measures[Spread + 1 + i].AddOne();
            }
        }
    }

    /// <summary>Ends a block. After a finding, the new state becomes the reference.</summary>
    public FeedFinding? Close(double limit, double leastDependence, DateTime start)
    {
        for (var index = 0; index < measures.Length; index++)
        {
            var isNumber = levels is null && index is (Mean or Spread);
            var outOf = index == Missing ? cases : given;
            if (measures[index].Close(isNumber ? null : outOf, limit, leastDependence, start))
            {
                var finding = Describe(index);
                Restart(keepPast: false);
                return finding;
            }
        }

        (cases, given) = (0, 0);
        return null;
    }

    public void Restart(bool keepPast)
    {
        (cases, given) = (0, 0);
        if (!keepPast)
        {
            Array.Clear(measures);
        }

        foreach (ref var measure in measures.AsSpan())
        {
            measure.DropRecent();
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(cases);
        writer.Write(given);
        writer.Write(thresholds.Length);
        Array.ForEach(thresholds, writer.Write);
        foreach (ref var measure in measures.AsSpan())
        {
            GuardState.Write(writer, measure);
        }
    }

    /// <summary>The model's thresholds may have changed since. A new one starts with no past.</summary>
    public void Read(BinaryReader reader)
    {
        (cases, given) = (reader.ReadInt64(), reader.ReadInt64());
        var stored = Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadDouble()).ToList();
        var others = measures.Length - thresholds.Length;
        foreach (ref var measure in measures.AsSpan(0, others))
        {
            GuardState.Read(reader, ref measure);
        }

        var dropped = default(Measure);
        foreach (var place in stored.Select(threshold => Array.IndexOf(thresholds, threshold)))
        {
            GuardState.Read(reader, ref place < 0 ? ref dropped : ref measures[others + place]);
        }
    }

    private FeedFinding Describe(int index)
    {
        var (past, recent) = (measures[index].Past, measures[index].Recent);
        var (subject, moved) = name is null ? ("score", FeedSymptom.ScoresMoved) : ($"value of {name}", FeedSymptom.InputMoved);
        var (symptom, what) = index switch
        {
            Missing => (FeedSymptom.MissingShareMoved, $"The share of cases with no {subject}"),
            _ when index == levels?.Count + 1 => (moved, $"The share of cases with an unknown {subject}"),
            _ when levels is not null => (moved, $"The share of cases whose {name} is {levels[index - 1]}"),
            Mean => (moved, $"The mean {subject}"),
            Spread => (moved, $"The average distance of the {subject} from its usual mean"),
            _ => (FeedSymptom.FlagRateMoved, $"The share of cases with a score of {Percent(thresholds[index - Spread - 1])} or more"),
        };
        Func<double, string> say = isRisk || levels is not null || index == Missing ? Percent : Number;
        var message = $"{what} was {say(recent.Shown)} over the last {Count(recent.Count)} cases; before, {say(past.Shown)}.";
        return new FeedFinding(symptom, Hold: false, measures[index].Since, message);
    }
}
