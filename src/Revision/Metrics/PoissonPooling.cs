using MathNet.Numerics.RootFinding;

namespace RevisionGrid.Revision;

/// <summary>
/// Fits events ~ Poisson(expected × exp(μ + τu)) by maximum likelihood, where each site has its own standard normal u.
/// Unlike a mean of log O/E, this keeps the sites with no events, and does not weigh a site by how many it happened to have.
/// </summary>
internal sealed class PoissonPooling(SiteCounts[] sites)
{
    // The trapezoid rule about each site's mode, in units of its spread there.
    private const double NodeStep = 0.6;
    private const int NodesEachSide = 15;

    private static readonly double[] Spreads = [0, 0.03, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 5];

    // Each search starts from where the last one ended.
    private double mean = Math.Log(sites.Sum(site => site.Events) / sites.Sum(site => site.Expected));

    /// <summary>μ, its variance allowing for τ being estimated, and τ². There must be an event.</summary>
    public (double Mean, double Variance, double Tau2) Fit()
    {
        var tau = BestSpread();
        if (tau < 1e-3 || tau >= Spreads[^1])
        {
            var edge = Profile(tau);
            return (edge.Mean, 1 / edge.Information, tau * tau);
        }

        var step = tau / 100;
        var (below, above, best) = (Profile(tau - step), Profile(tau + step), Profile(tau));
        var drift = (above.Mean - below.Mean) / (2 * step);
        var curvature = (((tau - step) * below.Slope) - ((tau + step) * above.Slope)) / step;
        return (best.Mean, (1 / best.Information) + (curvature > 0 ? drift * drift / curvature : 0), tau * tau);
    }

    // The likelihood can have a peak at zero and another inside, so a coarse scan picks the peak to refine.
    private double BestSpread()
    {
        var scan = Array.ConvertAll(Spreads, Profile);
        var best = Enumerable.Range(0, scan.Length).MaxBy(i => scan[i].Likelihood);
        var low = scan[best].Slope > 0 ? best : best - 1;
        if (low < 0 || low == scan.Length - 1)
        {
            return Spreads[best];
        }

        return Brent.TryFindRoot(tau => Profile(tau).Slope, Spreads[low], Spreads[low + 1], 1e-6, 50, out var root) ? root : Spreads[best];
    }

    /// <summary>The best μ for this τ, by Newton's method, with the log likelihood there and its slope in τ².</summary>
    private (double Mean, double Likelihood, double Information, double Slope) Profile(double tau)
    {
        for (var round = 0; ; round++)
        {
            double likelihood = 0,
                score = 0,
                information = 0,
                slope = 0;
            foreach (var site in sites)
            {
                var own = Integrate(site, tau);
                likelihood += own.Likelihood;
                score += own.Score;
                information += own.Information;
                slope += ((own.Score * own.Score) - own.Information) / 2;
            }

            var step = score / information;
            if (Math.Abs(step) < 1e-8 || round == 100)
            {
                return (mean, likelihood, information, slope);
            }

            mean += Math.Clamp(step, -1, 1);
        }
    }

    /// <summary>One site's log likelihood, less a constant, with its first derivative in μ and minus its second.</summary>
    private (double Likelihood, double Score, double Information) Integrate(SiteCounts site, double tau)
    {
        var typical = site.Expected * Math.Exp(mean);
        var mode = site.Events > typical && tau > 0 ? Math.Log(site.Events / typical) / tau : 0;

        // From above the mode, Newton's steps approach it without overshooting.
        var (atMode, step) = (typical, 1.0);
        while (Math.Abs(step) > 1e-9)
        {
            atMode = typical * Math.Exp(tau * mode);
            step = ((tau * (site.Events - atMode)) - mode) / (1 + (tau * tau * atMode));
            mode += step;
        }

        atMode = typical * Math.Exp(tau * mode);
        var spread = 1 / Math.Sqrt(1 + (tau * tau * atMode));
        double mass = 0,
            first = 0,
            second = 0;
        for (var node = -NodesEachSide; node <= NodesEachSide; node++)
        {
            var away = node * NodeStep * spread;
            var extra = atMode * (Math.Exp(tau * away) - 1);
            var weight = Math.Exp((site.Events * tau * away) - extra - (away * (mode + (away / 2))));
            mass += weight;
            first += weight * extra;
            second += weight * extra * extra;
        }

        var (rate, rateVariance) = (atMode + (first / mass), (second / mass) - Math.Pow(first / mass, 2));
        var peak = (site.Events * (mean + (tau * mode))) - atMode - (mode * mode / 2);
        return (peak + Math.Log(mass * spread), site.Events - rate, rate - rateVariance);
    }
}
