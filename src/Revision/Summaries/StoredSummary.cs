using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>Walks the bytes of a <see cref="MonthSummary"/> group by group, without building one.</summary>
internal ref struct StoredSummary
{
    public const int Format = 1;

    /// <summary>
    /// How many fields the format has gained. They follow the groups, each as a tag counted from 1 and a block. To add one, raise this,
    /// write it last in <see cref="MonthSummary.ToBytes"/>, read it with <see cref="Field"/> in <see cref="MonthSummary.MergeBytes"/>,
    /// and add it up in <see cref="MonthSummary.Merge"/>. Older summaries lack it, so add a migration that has the sites remake theirs.
    /// </summary>
    public const int AddedFields = 2;

    /// <summary>The replayed cases, and the values far outside their scale.</summary>
    public const int FeedField = 1;

    /// <summary>The <see cref="DailySavings"/>.</summary>
    public const int SavingsField = 2;

    private readonly SummaryReader fields;
    private SummaryReader rest;
    private int groupsLeft;

    /// <param name="feed">Takes the feed's counts.</param>
    public StoredSummary(ReadOnlySpan<byte> bytes, FeedCounts? feed, int knownFields = AddedFields)
    {
        rest = new(bytes);
        if (rest.Integer() is not Format and var format)
        {
            throw new InvalidDataException(
                $"A stored summary has format {format}, and this version of RevisionGrid reads format {Format}."
            );
        }

        Thresholds = new double[rest.Count()];
        for (var t = 0; t < Thresholds.Length; t++)
        {
            Thresholds[t] = rest.Real();
        }

        FeedCounts.Merge(ref rest, feed);
        LockedLoss = rest.Real();
        groupsLeft = rest.Count();
        fields = PastGroups(rest, groupsLeft);

        // Passing over a later version's field would lose it when the summary is next stored.
        for (var unread = fields; !unread.AtEnd; unread.Block())
        {
            var tag = unread.Integer();
            if (tag < 1 || tag > knownFields)
            {
                throw new InvalidDataException($"A stored summary has field {tag}, which this version of RevisionGrid does not know.");
            }

            IsOutdated &= tag != AddedFields;
        }
    }

    public double[] Thresholds { get; }

    public double LockedLoss { get; }

    public Subgroup Group { get; private set; }

    public StoredBins Original { get; private set; }

    public StoredBins Revised { get; private set; }

    public StoredBins Served { get; private set; }

    /// <summary>Whether it is from before the latest added field, so that its site has yet to make it again.</summary>
    public bool IsOutdated { get; } = true;

    /// <summary>An added field's block. Empty if the summary was stored without it.</summary>
    public readonly ReadOnlySpan<byte> Field(int tag)
    {
        for (var unread = fields; !unread.AtEnd; unread.Block())
        {
            if (unread.Integer() == tag)
            {
                return unread.Block();
            }
        }

        return [];
    }

    /// <summary>Moves to the next group. The first is everyone.</summary>
    public bool Next()
    {
        if (groupsLeft-- <= 0)
        {
            return false;
        }

        Group = new((int)rest.Integer(), (int)rest.Integer());
        Original = new(rest.Block(), Thresholds.Length);
        Revised = rest.Block() is { IsEmpty: false } revised ? new(revised, Thresholds.Length) : Original;
        Served = rest.Block() is { IsEmpty: false } served ? new(served, Thresholds.Length) : Revised;
        return true;
    }

    private static SummaryReader PastGroups(SummaryReader reader, int groups)
    {
        for (var group = 0; group < groups; group++)
        {
            reader.Integer();
            reader.Integer();
            for (var series = Series.Original; series <= Series.Served; series++)
            {
                reader.Block();
            }
        }

        return reader;
    }
}

/// <summary>One block written by <see cref="RiskBins"/>.</summary>
internal readonly ref struct StoredBins
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StoredBins(ReadOnlySpan<byte> block, int thresholds)
    {
        var reader = new SummaryReader(block);
        Counts = new(reader.Integer(), reader.Integer(), reader.Real());
        (Loss, SquaredError, LossGapSquares) = (reader.Real(), reader.Real(), reader.Real());
        Flagged = reader;
        for (var i = 0; i < 2 * thresholds; i++)
        {
            reader.Integer();
        }

        Cells = new(reader);
    }

    public SiteCounts Counts { get; }

    public double Loss { get; }

    public double SquaredError { get; }

    public double LossGapSquares { get; }

    public SummaryReader Flagged { get; }

    public StoredCells Cells { get; }
}

internal ref struct StoredCells(SummaryReader reader)
{
    private SummaryReader rest = reader;

    public RiskCell Current { get; private set; }

    public readonly StoredCells GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (rest.AtEnd)
        {
            return false;
        }

        Current = new(Current.Key + (int)rest.Integer(), rest.Integer(), rest.Integer());
        return true;
    }
}
