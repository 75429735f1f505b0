namespace RevisionGrid.Revision;

/// <summary>The mean and variance of a mixture whose weights add up to 1, gathered one component at a time.</summary>
internal struct Mixture
{
    private double secondMoment;

    public double Mean { get; private set; }

    public readonly double Variance => Math.Max(0, secondMoment - (Mean * Mean));

    public void Add(double weight, double mean, double variance)
    {
        Mean += weight * mean;
        secondMoment += weight * (variance + (mean * mean));
    }
}
