using MathNet.Numerics.Distributions;

namespace RevisionGrid.Revision;

/// <summary>One site's measured cases, its events, and the sum of its risks.</summary>
public readonly record struct SiteCounts(long Cases, long Events, double Expected);

/// <summary>
/// A random-effects mean of log O/E. Where every site has enough events it is REML with Hartung and Knapp's interval,
/// and otherwise <see cref="PoissonPooling"/>.
/// </summary>
internal static class PooledOe
{
    /// <summary>Null without two sites, ten events and a non-event. The range for a new site needs three sites.</summary>
    public static PooledEstimate? Of(IEnumerable<SiteCounts> counts)
    {
        SiteCounts[] sites = [.. counts.Where(site => site.Cases > 0)];
        var k = sites.Length;
        if (k < 2 || sites.Sum(site => site.Events) < SmallCells.Least || Array.TrueForAll(sites, site => site.Events == site.Cases))
        {
            return null;
        }

        var enough = Array.TrueForAll(sites, site => site.Events >= SmallCells.Least && site.Events < site.Cases);
        var (mean, variance, tau2) = enough ? FromLogRatios(sites) : new PoissonPooling(sites).Fit();
        var margin = Student(k - 1) * Math.Sqrt(variance);
        double? reach = k > 2 ? Student(k - 2) * Math.Sqrt(tau2 + variance) : null;
        return new()
        {
            Value = Math.Exp(mean),
            Lower = Math.Exp(mean - margin),
            Upper = Math.Exp(mean + margin),
            Tau2 = tau2,
            NewSiteLower = reach is { } below ? Math.Exp(mean - below) : null,
            NewSiteUpper = reach is { } above ? Math.Exp(mean + above) : null,
        };
    }

    private static (double Mean, double Variance, double Tau2) FromLogRatios(SiteCounts[] counts)
    {
        (double Effect, double Variance)[] sites =
        [
            .. counts.Select(site => (Math.Log(site.Events / site.Expected), (1 - ((double)site.Events / site.Cases)) / site.Events)),
        ];
        var tau2 = BetweenSites(sites);
        var (mean, weight) = Mean(sites, tau2);
        var scatter = sites.Sum(site => Math.Pow(site.Effect - mean, 2) / (site.Variance + tau2));
        return (mean, scatter / ((sites.Length - 1) * weight), tau2);
    }

    private static double Student(int freedom) => StudentT.InvCDF(0, 1, freedom, 0.975);

    // The restricted likelihood can have a peak at zero and another inside, so a coarse scan picks the peak that bisection refines.
    private static double BetweenSites((double Effect, double Variance)[] sites)
    {
        double[] grid = [0, .. Enumerable.Range(0, 56).Select(i => 1e-6 * Math.Pow(1.5, i))];
        var best = Enumerable.Range(0, grid.Length - 1).MaxBy(i => Restricted(sites, grid[i]).Likelihood);
        var (low, high) = (grid[Math.Max(best - 1, 0)], grid[best + 1]);
        for (var i = 0; i < 50; i++)
        {
            var middle = (low + high) / 2;
            (low, high) = Restricted(sites, middle).Slope > 0 ? (middle, high) : (low, middle);
        }

        return low;
    }

    private static (double Likelihood, double Slope) Restricted((double Effect, double Variance)[] sites, double tau2)
    {
        var (mean, weight) = Mean(sites, tau2);
        double likelihood = -Math.Log(weight),
            slope = -weight;
        foreach (var (effect, variance) in sites)
        {
            var (w, gap) = (1 / (variance + tau2), effect - mean);
            likelihood += Math.Log(w) - (w * gap * gap);
            slope += w * w * ((gap * gap) + (1 / weight));
        }

        return (likelihood, slope);
    }

    private static (double Mean, double Weight) Mean((double Effect, double Variance)[] sites, double tau2)
    {
        double sum = 0,
            weight = 0;
        foreach (var (effect, variance) in sites)
        {
            sum += effect / (variance + tau2);
            weight += 1 / (variance + tau2);
        }

        return (sum / weight, weight);
    }
}
