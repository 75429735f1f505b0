namespace RevisionGrid.Revision;

/// <summary>
/// One case's update of one Gaussian, which moves only along u = C z: the mean by <paramref name="Gain"/> × u, and the covariance by
/// −<paramref name="Shrink"/> × u uᵀ. So it depends on two numbers, the logit's mean m and variance s.
/// </summary>
internal readonly record struct CaseStep(double Gain, double Shrink, double LogEvidence)
{
    /// <summary>The paper's update: one Newton step, halved while it overshoots, with the curvature where it started.</summary>
    public static CaseStep Single(double m, double s, bool outcome)
    {
        // Working with the margin makes both outcomes the case y = 1.
        var margin = outcome ? m : -m;
        var (logLikelihood, miss, curvature) = At(margin);
        var gain = miss / (1 + (curvature * s));
        while (true)
        {
            var there = At(margin + (s * gain));
            var height = there.LogLikelihood - (gain * gain * s / 2);
            if (!(height < logLikelihood - 1e-12))
            {
                return new(outcome ? gain : -gain, curvature / (1 + (curvature * s)), height - (Math.Log(1 + (there.Curvature * s)) / 2));
            }

            gain /= 2;
        }
    }

    /// <summary>The refined update: the posterior mode, with the curvature there.</summary>
    public static CaseStep Converged(double m, double s, bool outcome)
    {
        var margin = outcome ? m : -m;
        var gain = Root(margin, s);

        // At the root the gain is the probability of the other outcome, which spares an exponential unless that is close to 1.
        var ordinary = gain < 0.99;
        var hit = ordinary ? 1 - gain : LogOdds.Sigmoid(margin + (s * gain));
        var widening = 1 + (gain * hit * s);
        var logEvidence = ordinary
            ? Math.Log(hit * hit / widening) / 2
            : LogOdds.LogSigmoid(margin + (s * gain)) - (Math.Log(widening) / 2);
        return new(outcome ? gain : -gain, gain * hit / widening, logEvidence - (gain * gain * s / 2));
    }

    // Solves g = σ(−margin − s g).
    // Plain Newton cycles when s is large, so a step must stay in the bracket and halve, or give way to bisection.
    private static double Root(double margin, double s)
    {
        double low = 0,
            high = 1,
            gain = 0,
            lastStep = 2;
        for (var iteration = 0; iteration < 200; iteration++)
        {
            var miss = LogOdds.Sigmoid(-margin - (s * gain));
            (low, high) = miss > gain ? (gain, high) : (low, gain);
            var step = (miss - gain) / (1 + (s * miss * (1 - miss)));

            // Newton's next correction would be of the order of this one squared.
            if (Math.Abs(step) * s < 1e-6)
            {
                return gain + step;
            }

            if (gain + step < low || gain + step > high || Math.Abs(step) > lastStep / 2)
            {
                step = ((low + high) / 2) - gain;
            }

            gain += step;
            lastStep = Math.Abs(step);
        }

        return gain;
    }

    private static (double LogLikelihood, double Miss, double Curvature) At(double margin)
    {
        var odds = Math.Exp(-Math.Abs(margin));
        var likelier = 1 / (1 + odds);
        return (Math.Min(margin, 0) + Math.Log(likelier), margin < 0 ? likelier : odds * likelier, odds * likelier * likelier);
    }
}
