namespace RevisionGrid.Revision;

/// <summary>
/// A CUSUM over blocks for one mean or share. It weighs no change against a material one, so it climbs only while the move is more
/// than half of that, however many cases there are.
/// </summary>
internal struct Measure
{
    private const double CasesToJudge = 100;
    private const double BlocksToJudge = 8;
    private const double MemoryCases = 2000;
    private const double MemoryBlocks = 60;
    private const double BlocksToRing = 3;

    // In standard deviations, and for a share in Cohen's h.
    private const double MaterialMove = 0.5;
    private const double MaterialShareMove = 0.4;
    private const double LeastShare = 0.01;
    private const double OutlierDeviations = 3;

    private double count;
    private double sum;
    private double squares;
    private double shown;
    private double lastMean;
    private double lastCount;
    private BlockSums past;
    private BlockSums recent;

    // Its sign is the direction of the move.
    private double level;
    private long sinceTicks;

    public readonly BlockSums Past => past;

    public readonly BlockSums Recent => recent;

    public readonly DateTime Since => new(sinceTicks, DateTimeKind.Utc);

    public readonly bool HasPast => past.Count >= CasesToJudge && past.Blocks >= BlocksToJudge;

    public readonly double Dispersion => HasPast ? past.Dispersion : 1;

    /// <summary>Adds a number, pulled in if it is far out, so that one mistyped value moves nothing.</summary>
    public void AddNumber(double value, double asShown)
    {
        if (HasPast && past.Variance > 1e-12)
        {
            var reach = OutlierDeviations * Math.Sqrt(past.Variance);
            value = Math.Clamp(value, past.Mean - reach, past.Mean + reach);
        }

        (count, sum, squares, shown) = (count + 1, sum + value, squares + (value * value), shown + asShown);
    }

    /// <summary>Adds a case that counts towards a share.</summary>
    public void AddOne() => (sum, squares, shown) = (sum + 1, squares + 1, shown + 1);

    /// <summary>Ends a block, and says whether the measure has moved.</summary>
    /// <param name="outOf">For a share, the cases that might have counted. Null for a number.</param>
    /// <param name="start">When a move that shows first in this block may have begun.</param>
    public bool Close(double? outOf, double limit, double leastDependence, DateTime start)
    {
        var cases = outOf ?? count;
        if (cases == 0)
        {
            return false;
        }

        var mean = sum / cases;
        var squaredStep = (mean - lastMean) * (mean - lastMean) * cases * lastCount / (cases + lastCount);
        var block = BlockSums.OfBlock(cases, sum, squares, shown, squaredStep);
        (lastMean, lastCount, count, sum, squares, shown) = (mean, cases, 0, 0, 0, 0);
        var largestStep = limit / (BlocksToRing - 0.5);

        // A block that ends a suspicion may begin the opposite one.
        if (level != 0 && Math.Abs(level) + Evidence(block, Math.Sign(level), outOf is null, leastDependence) <= 0)
        {
            Settle();
        }

        if (HasPast)
        {
            var direction = (level == 0 ? mean > past.Mean : level > 0) ? 1 : -1;
            var step = Math.Min(Evidence(block, direction, outOf is null, leastDependence), largestStep);
            sinceTicks = level == 0 ? start.Ticks : sinceTicks;
            level = direction * Math.Max(0, Math.Abs(level) + step);
        }

        recent.Absorb(1, block);
        if (Math.Abs(level) >= limit)
        {
            return true;
        }

        // A move that stays undecided this long is at the edge of material, and would keep the past from following the site.
        if (level == 0 || recent.Blocks >= MemoryBlocks)
        {
            Settle();
        }

        return false;
    }

    public void DropRecent() => this = new Measure { past = past };

    private void Settle()
    {
        past.Absorb(Math.Min(1, Math.Max(MemoryCases / past.Count, MemoryBlocks / past.Blocks)), recent);
        (recent, level) = (default, 0);
    }

    private readonly double Evidence(in BlockSums block, int direction, bool isNumber, double leastDependence)
    {
        var dependence = Math.Max(past.Dependence, leastDependence);
        var doubt = 2 * Math.Sqrt(dependence / past.Count);
        var perCase = isNumber ? NumberEvidence(block.Mean, direction, doubt) : ShareEvidence(block.Mean, direction, doubt);
        return perCase * block.Count / dependence;
    }

    private readonly double NumberEvidence(double mean, int direction, double doubt)
    {
        // A value that never varied moves when it differs by more than rounding.
        var deviation = Math.Max(Math.Sqrt(past.Variance), 1e-6 * (1 + Math.Abs(past.Mean)));
        var move = (direction * (mean - past.Mean) / deviation) - doubt;
        return MaterialMove * (move - (MaterialMove / 2));
    }

    private readonly double ShareEvidence(double mean, int direction, double doubt)
    {
        // A fall in a share is a rise in the rest.
        var (usual, seen) = direction > 0 ? (past.Mean, mean) : (1 - past.Mean, 1 - mean);
        var angle = (2 * Math.Asin(Math.Sqrt(Math.Clamp(usual, LeastShare, 1)))) + doubt;
        var (unmoved, moved) = (ShareAt(angle), ShareAt(angle + MaterialShareMove));
        return unmoved > 1 - LeastShare ? -1 : (seen * Math.Log(moved / unmoved)) + ((1 - seen) * Math.Log((1 - moved) / (1 - unmoved)));
    }

    private static double ShareAt(double angle) => Math.Min((1 - Math.Cos(Math.Min(angle, Math.PI))) / 2, 1 - (LeastShare / 5));
}
