namespace RevisionGrid.Revision;

/// <summary>Sums of one measure over cases, and over the blocks of whole days in which they came.</summary>
internal struct BlockSums
{
    private const double MostCorrelation = 0.8;

    private double count;
    private double sum;
    private double squares;
    private double shown;
    private double blocks;
    private double blockSquares;
    private double squaredSteps;

    public readonly double Count => count;

    public readonly double Blocks => blocks;

    public readonly double Mean => sum / count;

    public readonly double Variance => Math.Max((squares / count) - (Mean * Mean), 0);

    /// <summary>The mean in the units that a reader knows.</summary>
    public readonly double Shown => shown / count;

    /// <summary>The variance between blocks over that of chance: above 1 where weekends differ, or patients recur.</summary>
    public readonly double Dispersion => Variance < 1e-12 ? 1 : Math.Max((blockSquares - (sum * Mean)) / (blocks - 1) / Variance, 1);

    /// <summary>How many cases are worth one independent case, given also that each block may resemble the next.</summary>
    public readonly double Dependence
    {
        get
        {
            if (Dispersion == 1)
            {
                return 1;
            }

            var correlation = Math.Clamp(1 - (squaredSteps / (blocks - 1) / (Dispersion * Variance)), 0, MostCorrelation);
            return Dispersion * (1 + correlation) / (1 - correlation);
        }
    }

    /// <param name="squaredStep">The square of the change from the block before, over its variance for cases of variance 1.</param>
    public static BlockSums OfBlock(double count, double sum, double squares, double shown, double squaredStep) =>
        new()
        {
            count = count,
            sum = sum,
            squares = squares,
            shown = shown,
            blocks = 1,
            blockSquares = sum * sum / count,
            squaredSteps = squaredStep,
        };

    public void Absorb(double weight, in BlockSums other)
    {
        count = (weight * count) + other.count;
        sum = (weight * sum) + other.sum;
        squares = (weight * squares) + other.squares;
        shown = (weight * shown) + other.shown;
        blocks = (weight * blocks) + other.blocks;
        blockSquares = (weight * blockSquares) + other.blockSquares;
        squaredSteps = (weight * squaredSteps) + other.squaredSteps;
    }
}
