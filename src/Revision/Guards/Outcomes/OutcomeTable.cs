using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>Outcomes by score. It keeps only sums, so the order in which they came does not matter.</summary>
internal struct OutcomeTable
{
    public Separation Totals;

    private const int Bins = 20;
    private const double InterceptPrecision = 1;
    private const double SlopePrecision = 1 / (0.3 * 0.3);

    private Cells cells;

    public void Add(double original, double logit, bool outcome)
    {
        ref var cell = ref cells[GuardScale.Bin(logit, Bins)];
        cell.Count++;
        cell.Events += outcome ? 1 : 0;
        cell.LogitSum += logit;
        Totals.Add(original, logit, outcome);
    }

    /// <summary>Fades this table to that weight, and adds the other.</summary>
    public void Absorb(double weight, in OutcomeTable other)
    {
        for (var bin = 0; bin < Bins; bin++)
        {
            ref var cell = ref cells[bin];
            cell.Count = (weight * cell.Count) + other.cells[bin].Count;
            cell.Events = (weight * cell.Events) + other.cells[bin].Events;
            cell.LogitSum = (weight * cell.LogitSum) + other.cells[bin].LogitSum;
        }

        Totals.Absorb(weight, other.Totals);
    }

    /// <summary>Logistic regression on the score, with a weak prior that the score is right.</summary>
    /// <param name="start">Where Newton's method starts.</param>
    public readonly UsualRisk Fit(UsualRisk start)
    {
        var center = Totals.MeanLogit;
        var (level, tilt) = (start.Shift + (start.Tilt * center), start.Tilt);
        var information = 0.0;
        for (var (step, size) = (0, 1.0); step < 30 && size > 0.01; step++)
        {
            var (levelPull, tiltPull) = (-InterceptPrecision * level, -SlopePrecision * tilt);
            var (levelCurve, crossCurve, tiltCurve) = (InterceptPrecision, 0.0, SlopePrecision);
            foreach (var cell in cells)
            {
                if (cell.Count > 1e-9)
                {
                    var x = (cell.LogitSum / cell.Count) - center;
                    var risk = LogOdds.Sigmoid(center + x + level + (tilt * x));
                    var (residual, weight) = (cell.Events - (cell.Count * risk), cell.Count * risk * (1 - risk));
                    (levelPull, tiltPull) = (levelPull + residual, tiltPull + (residual * x));
                    (levelCurve, crossCurve, tiltCurve) = (levelCurve + weight, crossCurve + (weight * x), tiltCurve + (weight * x * x));
                }
            }

            var determinant = (levelCurve * tiltCurve) - (crossCurve * crossCurve);
            var levelStep = ((tiltCurve * levelPull) - (crossCurve * tiltPull)) / determinant;
            var tiltStep = ((levelCurve * tiltPull) - (crossCurve * levelPull)) / determinant;

            // A full step from far away overshoots.
            size = Math.Abs(levelStep) + (3 * Math.Abs(tiltStep));
            (level, tilt) = (level + (levelStep / Math.Max(size, 1)), tilt + (tiltStep / Math.Max(size, 1)));
            information = levelCurve - InterceptPrecision;
        }

        return new UsualRisk(level - (tilt * center), tilt, information);
    }

    private struct Cell
    {
        public double Count;
        public double Events;
        public double LogitSum;
    }

    [InlineArray(Bins)]
    private struct Cells
    {
        private Cell first;
    }
}

/// <summary>What a score has meant at a site. The default takes the score at its word, with no confidence.</summary>
/// <param name="Tilt">The calibration slope, less 1.</param>
/// <param name="Information">The precision that the site's outcomes give its intercept.</param>
internal readonly record struct UsualRisk(double Shift, double Tilt, double Information)
{
    /// <summary>The change of odds, either way, that counts as real: threefold, and a standard error more.</summary>
    public double Tolerance => 3 * Math.Exp(1 / Math.Sqrt(1 + Information));

    public double Of(double logit) => LogOdds.ClampRisk(LogOdds.Sigmoid(logit + Shift + (Tilt * logit)));
}
