namespace RevisionGrid.Revision;

/// <summary>Past cases, by column so that millions fit in memory. Safe to read from many threads once filled.</summary>
public sealed class CaseTable
{
    /// <summary>The site of rows that name none.</summary>
    public const string DefaultSite = "all";

    // Inputs grow by blocks, since doubling one array would briefly need three times their size.
    private const int BlockRows = 1024;

    private readonly List<double> scores = [];
    private readonly List<double[]> inputBlocks = [];
    private readonly List<(bool? Outcome, bool Treated)> labels = [];
    private readonly List<ushort> sites = [];
    private readonly List<long> ticks = [];
    private readonly List<string> siteNames = [];
    private readonly Dictionary<string, int> siteBySpelling = [];
    private readonly Dictionary<string, int> siteByFolded = [];
    private readonly List<(int Row, DateTime? Time)> events = [];

    /// <param name="inputCount">The number of the model's <see cref="RevisionModel.InputNames"/>.</param>
    public CaseTable(int inputCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(inputCount);
        InputCount = inputCount;
    }

    public int InputCount { get; }

    public int Count => scores.Count;

    /// <summary>Either every row has a time or none has.</summary>
    public bool HasTimes => ticks.Count > 0;

    /// <summary>Either every row names its episode or none does.</summary>
    public bool HasEpisodes => Episodes.Count > 0;

    /// <summary>Each site as first spelt, in order of first appearance.</summary>
    public IReadOnlyList<string> SiteNames => siteNames;

    /// <summary>Whether rows of equal time take a random order, which is the same on every run. An episode's keep their own.</summary>
    internal bool ShufflesTies { get; set; }

    internal EpisodeColumn Episodes { get; } = new();

    internal IReadOnlyList<(int Row, DateTime? Time)> Events => events;

    /// <param name="time">In UTC.</param>
    /// <param name="score">On the spec's scale.</param>
    /// <exception cref="RevisionGridException">The row is refused, and the table is unchanged.</exception>
    public void Add(string? site, DateTime? time, double score, ReadOnlySpan<double> inputs, bool? outcome, bool treated) =>
        Add(site, time, score, inputs, outcome, treated, episode: null);

    /// <param name="episode">The stay that was scored. Compared exactly, and within the site.</param>
    /// <exception cref="RevisionGridException">The row is refused, and the table is unchanged.</exception>
    public void Add(string? site, DateTime? time, double score, ReadOnlySpan<double> inputs, bool? outcome, bool treated, string? episode)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, InputCount);
        if (Count == Limits.FileRows)
        {
            throw new RevisionGridException(
                ErrorKind.TooLarge,
                null,
                $"There are more rows than the limit of {Limits.FileRows / 1_000_000} million."
            );
        }

        if (Count > 0 && time.HasValue != HasTimes)
        {
            throw RevisionGridException.Invalid(
                "time",
                "time is given for some rows and missing for others, so the order of the cases is unknown. Give every row a time."
            );
        }

        if (Count > 0 && HasEpisodes == (episode is null))
        {
            throw RevisionGridException.Invalid("episode", "episode is given for some rows and missing for others. Give every row one.");
        }

        var episodeName = episode is null ? null : EpisodeRules.CheckName(episode);
        sites.Add((ushort)SiteIndex(string.IsNullOrWhiteSpace(site) ? DefaultSite : site));
        if (episodeName is not null)
        {
            Episodes.Add(sites[^1], episodeName);
        }

        if (Count % BlockRows == 0)
        {
            inputBlocks.Add(new double[BlockRows * InputCount]);
        }

        inputs.CopyTo(inputBlocks[^1].AsSpan(Count % BlockRows * InputCount));
        if (time is { } known)
        {
            ticks.Add(Utc(known).Ticks);
        }

        labels.Add((outcome, treated));
        scores.Add(score);
    }

    /// <summary>Reports an event in a row's episode, or for that row alone if the model has no episodes.</summary>
    /// <param name="time">In UTC. Required if the spec has a horizon.</param>
    public void AddEvent(int row, DateTime? time)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Count, nameof(row));
        events.Add((row, time is { } known ? Utc(known) : null));
    }

    /// <summary>Growing by doubling would leave as much again unused, and as much once more behind.</summary>
    internal void Reserve(int rows) => (scores.Capacity, labels.Capacity, sites.Capacity, ticks.Capacity) = (rows, rows, rows, rows);

    public string? Episode(int row) => HasEpisodes ? Episodes.Name(Episodes[row]) : null;

    public double Score(int row) => scores[row];

    public ReadOnlySpan<double> Inputs(int row) => inputBlocks[row / BlockRows].AsSpan(row % BlockRows * InputCount, InputCount);

    public bool? Outcome(int row) => labels[row].Outcome;

    public bool Treated(int row) => labels[row].Treated;

    /// <summary>An index into <see cref="SiteNames"/>.</summary>
    public int Site(int row) => sites[row];

    public DateTime? Time(int row) => HasTimes ? new DateTime(ticks[row], DateTimeKind.Utc) : null;

    /// <summary>The rows sorted by time, in their own order among equals unless those are to be shuffled.</summary>
    public int[] TimeOrder()
    {
        var order = Enumerable.Range(0, Count).ToArray();
        if (ShufflesTies)
        {
            return [.. order.OrderBy(row => (HasTimes ? ticks[row] : 0, Scrambled(HasEpisodes ? Episodes[row] : row)))];
        }

        var sorted = true;
        for (var row = 1; row < ticks.Count && sorted; row++)
        {
            sorted = ticks[row - 1] <= ticks[row];
        }

        if (sorted)
        {
            return order;
        }

        var keys = ticks.ToArray();
        Array.Sort(keys, order);
        for (int start = 0, end = 1; end <= Count; end++)
        {
            if (end == Count || keys[end] != keys[start])
            {
                Array.Sort(order, start, end - start);
                start = end;
            }
        }

        return order;
    }

    /// <summary>Each row's outcome after <c>assumeNoEvent</c> and <c>learnFromTreated</c>; null where there is none to measure.</summary>
    internal bool?[] OutcomesToMeasure(RevisionModel model) => new TableLabels(model, this, TimeOrder()).OutcomesToMeasure();

    // SplitMix64. Unlike a seeded Random, it cannot change with the runtime, which a resumed import relies on.
    private static ulong Scrambled(int number)
    {
        var bits = ((ulong)number + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    private static DateTime Utc(DateTime time) =>
        time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : DateTime.SpecifyKind(time, DateTimeKind.Utc);

    private int SiteIndex(string site)
    {
        if (siteBySpelling.TryGetValue(site, out var index))
        {
            return index;
        }

        var name = Names.Check(site, "site");
        var folded = Names.Fold(name);
        if (!siteByFolded.TryGetValue(folded, out index))
        {
            if (siteNames.Count == Limits.Sites)
            {
                throw new RevisionGridException(
                    ErrorKind.TooLarge,
                    "site",
                    FormattableString.Invariant(
                        $"There are more sites than the limit of {Limits.Sites:N0}. Check that site is the right column."
                    )
                );
            }

            siteByFolded[folded] = index = siteNames.Count;
            siteNames.Add(name);
        }

        if (siteBySpelling.Count < 2 * Limits.Sites && site.Length <= 2 * Limits.NameLength)
        {
            siteBySpelling[site] = index;
        }

        return index;
    }
}
