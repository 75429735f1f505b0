namespace RevisionGrid.Revision;

/// <summary>Calibration, discrimination and threshold figures. One that is undefined is null with a reason, never NaN.</summary>
public static class Metrics
{
    /// <summary>The normal quantile of a 95% interval.</summary>
    internal const double Z = 1.959963984540054;

    private static readonly double[] RoundRisks =
    [
        0.0001,
        0.0002,
        0.0005,
        0.001,
        0.002,
        0.005,
        0.01,
        0.02,
        0.05,
        0.1,
        0.15,
        0.2,
        0.3,
        0.4,
        0.5,
        0.6,
        0.7,
        0.8,
        0.9,
        0.95,
        0.99,
    ];

    /// <summary>Measures exact rows. The curve is given at round risks within the range of the rows' own.</summary>
    public static MetricSet Of(ReadOnlySpan<double> risks, ReadOnlySpan<bool> outcomes, IReadOnlyList<double>? thresholds = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(outcomes.Length, risks.Length);
        var sums = new RiskSums(thresholds ?? []);
        for (var i = 0; i < risks.Length; i++)
        {
            sums.Add(risks[i], outcomes[i], 1);
        }

        return Of(sums, RiskPoints.FromRows(risks, outcomes));
    }

    /// <summary>Adds the O/E pooled over sites, or the reason why there is none.</summary>
    public static MetricSet WithPooled(this MetricSet figures, IEnumerable<SiteCounts> sites)
    {
        ArgumentNullException.ThrowIfNull(figures);
        SiteCounts[] counts = [.. sites];
        var pooled = PooledOe.Of(counts);
        var undefined = new Dictionary<string, string>(figures.Undefined);
        if (pooled is null)
        {
            undefined["pooledOeRatio"] =
                counts.Count(site => site.Events > 0 && site.Events < site.Cases) < 2
                    ? "Pooling needs two sites that have both events and non-events."
                    : "Pooling needs ten events in all.";
        }
        else if (pooled.NewSiteLower is null)
        {
            undefined["pooledOeRatio.newSite"] = "The range for a new site needs three sites that have both events and non-events.";
        }

        return figures with
        {
            PooledOeRatio = pooled,
            Undefined = undefined,
        };
    }

    /// <summary>Observed over expected events. Null with no cases; without an interval where all outcomes are the same.</summary>
    public static Estimate? OeRatio(SiteCounts counts)
    {
        var (cases, events, expected) = counts;
        if (cases <= 0)
        {
            return null;
        }

        var ratio = events / expected;
        if (events == 0 || events == cases)
        {
            return new() { Value = ratio };
        }

        var factor = Math.Exp(Z * Math.Sqrt((1 - ((double)events / cases)) / events));
        return new()
        {
            Value = ratio,
            Lower = ratio / factor,
            Upper = ratio * factor,
        };
    }

    internal static MetricSet Of(RiskSums sums, RiskPoints points, IEnumerable<double>? curveRisks = null)
    {
        var figures = new MetricSet
        {
            Cases = sums.Cases,
            Events = sums.Events,
            LogLoss = sums.Cases > 0 ? sums.Loss / sums.Cases : null,
            Brier = sums.Cases > 0 ? sums.SquaredError / sums.Cases : null,
            OeRatio = OeRatio(new(sums.Cases, sums.Events, sums.Expected)),
            Thresholds = Enumerable.Range(0, sums.Thresholds.Count).Select(sums.At).ToArray(),
        };
        if (sums.Events > 0 && sums.Events < sums.Cases)
        {
            var shift = LogOdds.Of((double)sums.Events / sums.Cases) - LogOdds.Of(sums.Expected / sums.Cases);
            figures = figures with
            {
                Auc = Discrimination.Auc(points),
                Intercept = CalibrationFit.Of(points, CalibrationBasis.Intercept, shift)?.Wald(0),
            };
            figures = points.Separated() ? figures : WithCurve(figures, points, curveRisks);
        }

        return figures with
        {
            Undefined = UndefinedReasons.Of(figures, points),
        };
    }

    private static MetricSet WithCurve(MetricSet figures, RiskPoints points, IEnumerable<double>? curveRisks)
    {
        var basis = CalibrationBasis.Line(points);
        if (CalibrationFit.Of(points, basis, LogOdds.Of(points.TotalEvents / points.TotalCases)) is not { } line)
        {
            return figures;
        }

        var slope = line.Wald(1, basis.Span);
        var curve = CalibrationBasis.Spline(points) is { } spline
            ? CalibrationFit.Of(
                points,
                spline,
                line.Coefficient(0) + (slope.Value * (spline.Origin - basis.Origin)),
                slope.Value * spline.Span
            ) ?? line
            : line;
        var (eci, ici) = curve.Distance(points);
        return figures with
        {
            Slope = slope,
            Eci = eci,
            Ici = ici,
            Curve = (curveRisks ?? RoundRisksWithin(points)).Select(curve.At).ToArray(),
        };
    }

    private static double[] RoundRisksWithin(RiskPoints points)
    {
        // The slack keeps a round risk that is itself the lowest or highest, whatever rounding did to its logit.
        double low = points.Logits[0],
            high = points.Logits[points.Count - 1];
        var within = Array.FindAll(RoundRisks, risk => LogOdds.Of(risk) >= low - 1e-5 && LogOdds.Of(risk) <= high + 1e-5);
        return within.Length >= 2 ? within : [LogOdds.Sigmoid(low), LogOdds.Sigmoid(high)];
    }
}
