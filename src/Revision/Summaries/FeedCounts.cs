using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>What a feed sent, known before any outcome is measured.</summary>
internal sealed class FeedCounts
{
    // Stored summaries depend on it.
    private const double ScoreBinsPerLogit = 16;

    private readonly Dictionary<int, long> scores = [];

    // The key is twice the input, plus one for an unknown level rather than a missing value.
    private readonly Dictionary<int, long> gaps = [];

    private readonly Dictionary<int, long> far = [];

    public long Cases { get; private set; }

    /// <summary>Those of them that were imported or replayed, so that nobody was given their risks.</summary>
    public long Replayed { get; private set; }

    public long Outcomes { get; private set; }

    public long Treated { get; private set; }

    /// <summary>The sum of the original scores, as probabilities.</summary>
    public double ScoreSum { get; private set; }

    public long Missing(int input) => gaps.GetValueOrDefault(2 * input);

    public long Unknown(int input) => gaps.GetValueOrDefault((2 * input) + 1);

    /// <summary>Values of a number that lie far outside its scale.</summary>
    public long Far(int input) => far.GetValueOrDefault(input);

    /// <summary>A quantile of the original scores, to within 1/32 of a logit. There must be a case.</summary>
    public double ScoreQuantile(double share)
    {
        var rest = share * Cases;
        var bin = scores.OrderBy(pair => pair.Key).First(pair => (rest -= pair.Value) <= 0).Key;
        return LogOdds.Sigmoid(bin / ScoreBinsPerLogit);
    }

    public void AddCase(double original, bool replayed)
    {
        Add(scores, (int)Math.Round(LogOdds.Of(RiskSums.Clamp(original)) * ScoreBinsPerLogit), 1);
        Cases++;
        Replayed += replayed ? 1 : 0;
        ScoreSum += original;
    }

    public void AddGap(int input, bool unknownLevel) => Add(gaps, (2 * input) + (unknownLevel ? 1 : 0), 1);

    public void AddFar(int input) => Add(far, input, 1);

    public void AddOutcome(bool treated, int weight)
    {
        Outcomes += weight;
        Treated += treated ? weight : 0;
    }

    public void Merge(FeedCounts other)
    {
        Cases += other.Cases;
        Replayed += other.Replayed;
        Outcomes += other.Outcomes;
        Treated += other.Treated;
        ScoreSum += other.ScoreSum;
        foreach (var (key, count) in other.scores)
        {
            Add(scores, key, count);
        }

        foreach (var (key, count) in other.gaps)
        {
            Add(gaps, key, count);
        }

        foreach (var (key, count) in other.far)
        {
            Add(far, key, count);
        }
    }

    /// <param name="places">Each input's place under another spec, or -1.</param>
    public void Renumber(int[] places)
    {
        void Move(Dictionary<int, long> counts, int width)
        {
            var kept = counts.Where(pair => places[pair.Key / width] >= 0).ToList();
            counts.Clear();
            kept.ForEach(pair => counts[(places[pair.Key / width] * width) + (pair.Key % width)] = pair.Value);
        }

        Move(gaps, 2);
        Move(far, 1);
    }

    public void Write(SummaryWriter writer)
    {
        writer.Integer(Cases);
        writer.Integer(Outcomes);
        writer.Integer(Treated);
        writer.Real(ScoreSum);
        Write(writer, scores);
        Write(writer, gaps);
    }

    public void WriteAdded(SummaryWriter writer)
    {
        writer.Integer(Replayed);
        Write(writer, far);
    }

    /// <param name="added">What <see cref="WriteAdded"/> wrote, or nothing.</param>
    public void MergeAdded(ReadOnlySpan<byte> added)
    {
        if (!added.IsEmpty)
        {
            var reader = new SummaryReader(added);
            Replayed += reader.Integer();
            MergeCounts(ref reader, far);
        }
    }

    /// <inheritdoc cref="MergeAdded"/>
    public static long ReplayedIn(ReadOnlySpan<byte> added) => added.IsEmpty ? 0 : new SummaryReader(added).Integer();

    /// <summary>Reads stored counts, and adds them to the given ones if there are any.</summary>
    public static void Merge(ref SummaryReader reader, FeedCounts? into)
    {
        var (cases, outcomes, treated, scoreSum) = (reader.Integer(), reader.Integer(), reader.Integer(), reader.Real());
        into?.Cases += cases;
        into?.Outcomes += outcomes;
        into?.Treated += treated;
        into?.ScoreSum += scoreSum;
        MergeCounts(ref reader, into?.scores);
        MergeCounts(ref reader, into?.gaps);
    }

    private static void Add(Dictionary<int, long> counts, int key, long count) =>
        CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _) += count;

    private static void Write(SummaryWriter writer, Dictionary<int, long> counts)
    {
        int[] keys = [.. counts.Keys];
        Array.Sort(keys);
        writer.Integer(keys.Length);
        var previous = 0;
        foreach (var key in keys)
        {
            writer.Integer(key - previous);
            writer.Integer(counts[key]);
            previous = key;
        }
    }

    private static void MergeCounts(ref SummaryReader reader, Dictionary<int, long>? counts)
    {
        for (int left = reader.Count(), key = 0; left > 0; left--)
        {
            key += (int)reader.Integer();
            var count = reader.Integer();
            if (counts is not null)
            {
                Add(counts, key, count);
            }
        }
    }
}
