using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Networks;

/// <summary>What a hospital would do instead: an intercept and a slope, for one site or for all pooled.</summary>
internal abstract class Recalibrator
{
    protected Line Theta { get; set; } = new(0, 1);

    /// <summary>Each outcome is learned once its window has closed, as in a replay.</summary>
    public static RevisedRisk[] Run(NetworkCase[] cases, bool isPooled, Func<Recalibrator> create)
    {
        var (fits, risks, learned) = (new Dictionary<int, Recalibrator>(), new RevisedRisk[cases.Length], 0);
        Recalibrator Of(NetworkCase one) => fits.GetValueOrDefault(isPooled ? 0 : one.Site) ?? (fits[isPooled ? 0 : one.Site] = create());
        foreach (var (row, next) in cases.Index())
        {
            for (; cases[learned].Time.AddDays(Network.WindowDays) <= next.Time; learned++)
            {
                Of(cases[learned]).Learn(cases[learned]);
            }

            risks[row] = Of(next).Predict(next);
        }

        return risks;
    }

    protected abstract void Learn(NetworkCase known);

    /// <summary>The ends are not numbers where there is no interval.</summary>
    protected virtual RevisedRisk Predict(NetworkCase next) => new(LogOdds.Sigmoid(Theta.Dot(new(1, next.Logit))), double.NaN, double.NaN);
}

/// <summary>Online Platt scaling: an online Newton step on each outcome, with γ = 0.1 and a starting curvature of 100.</summary>
internal sealed class OnlinePlatt : Recalibrator
{
    private LineMatrix curvature = new(100, 0, 100);

    protected override void Learn(NetworkCase known)
    {
        var gradient = (Predict(known).Risk - (known.Outcome ? 1 : 0)) * new Line(1, known.Logit);
        curvature += gradient.Outer();
        Theta -= 10 * (curvature.Inverse() * gradient);
    }
}

/// <summary>A maximum likelihood fit each quarter, on the last year's outcomes if they hold 25 events, with Wald intervals.</summary>
internal sealed class QuarterlyRefit : Recalibrator
{
    private readonly List<NetworkCase> known = [];
    private LineMatrix? covariance;
    private int quarter;

    protected override void Learn(NetworkCase known) => this.known.Add(known);

    protected override RevisedRisk Predict(NetworkCase next)
    {
        var now = (int)((next.Time - Network.Start).TotalDays / 91);
        if (now > quarter)
        {
            known.RemoveAll(one => one.Time < next.Time.AddDays(-365 - Network.WindowDays));
            covariance = known.Count(one => one.Outcome) >= 25 ? Fit() : covariance;
            quarter = now;
        }

        var x = new Line(1, next.Logit);
        var (logit, reach) = (Theta.Dot(x), covariance is { } spread ? Metrics.Z * Math.Sqrt(x.Dot(spread * x)) : double.NaN);
        return new(LogOdds.Sigmoid(logit), LogOdds.Sigmoid(logit - reach), LogOdds.Sigmoid(logit + reach));
    }

    private LineMatrix Fit()
    {
        (Theta, var information) = (default, default(LineMatrix));
        for (var step = 0; step < 12; step++)
        {
            (information, var score) = (default, default(Line));
            foreach (var one in known)
            {
                var x = new Line(1, one.Logit);
                var risk = LogOdds.Sigmoid(Theta.Dot(x));
                (information, score) = (information + (risk * (1 - risk) * x.Outer()), score + (((one.Outcome ? 1 : 0) - risk) * x));
            }

            Theta += information.Inverse() * score;
        }

        return information.Inverse();
    }
}
