using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>
/// What the two methods of Feng, Gossmann, Sahiner and Pirracchio (JAMIA 2022) have in common: one filter, which learns in steps of
/// n cases and predicts the posterior mean of σ(z·θ). Sites share nothing.
/// </summary>
internal abstract class PaperMethod(RevisionModel model, double alpha, double delta2) : Method(model)
{
    public sealed override Posterior Start() => new Site(this, new MarkovFilter(Model.Prior, alpha, delta2, refined: false));

    public sealed override double TypeIBound(long cases, double squaredRadius) => BoundsOver(cases, squaredRadius).TypeI();

    public sealed override (double TypeI, double? TypeII) Bounds(Hindsight hindsight)
    {
        var batchSize = Model.Spec.BatchSize;
        var steps = ((hindsight.Rows.Count - 1L) / batchSize) + 1;
        var overall = BoundsOver(steps * batchSize, hindsight.Rows.SquaredRadius());
        var typeII = TypeIIBound(overall with { SquaredRadius = hindsight.WidestSquaredRadius() }, hindsight);
        return (overall.TypeI(), double.IsFinite(typeII) ? typeII : null);
    }

    public sealed override double PriorScaleWithin(
        RegretBudget budget,
        Vector<double> mean,
        Matrix<double> covariance,
        LabelledRows baseline
    )
    {
        var bounds = BoundsOver(budget.Cases, baseline.SquaredRadius()) with { PriorMean = mean, PriorCovariance = covariance };
        return bounds.LargestScaleWithin(budget.Fraction * budget.Cases * baseline.MeanLoss(mean));
    }

    protected abstract double? ShiftChance(MarkovFilter filter);

    protected abstract double TypeIIBound(RegretBounds bounds, Hindsight hindsight);

    private RegretBounds BoundsOver(long cases, double squaredRadius)
    {
        var batchSize = Model.Spec.BatchSize;
        var steps = Math.Max(1, (double)cases / batchSize);
        return new(Model.Prior.MeanVector(), Model.Prior.Covariance.ToMatrix(), alpha, delta2, batchSize, steps, squaredRadius);
    }

    private sealed class Site(PaperMethod method, MarkovFilter filter) : Posterior
    {
        private readonly int batchSize = method.Model.Spec.BatchSize;

        // An unfinished batch: each case's features, then its outcome.
        private readonly List<double> waiting = [];

        public override double? ShiftChance => method.ShiftChance(filter);

        public override IReadOnlyList<MarkovFilter> Filters => [filter];

        private int Dimension => filter.Prior.Size;

        private int CaseLength => Dimension + 1;

        public override double Predict(ReadOnlySpan<double> z, ref Mixture logit) => filter.PosteriorRisk(z, ref logit);

        public override void Learn(ReadOnlySpan<double> z, bool outcome, DateTime? time)
        {
            if (batchSize == 1)
            {
                CaseUpdate.Learn(filter, z, outcome, default);
                Learned++;
                return;
            }

            waiting.AddRange(z[..Dimension]);
            waiting.Add(outcome ? 1 : 0);
            if (waiting.Count == batchSize * CaseLength)
            {
                BatchUpdate.Learn(filter, new LabelledRows(Dimension, batchSize, ReadWaiting));
                Learned += batchSize;
                waiting.Clear();
            }
        }

        public override Mixture Coefficient(int feature)
        {
            var coefficient = default(Mixture);
            filter.AddCoefficient(feature, 1, ref coefficient);
            return coefficient;
        }

        public override void Visit(ref StateCursor cursor)
        {
            filter.Visit(ref cursor);
            cursor.VisitRest(waiting);
            var (waitingCases, remainder) = Math.DivRem(waiting.Count, CaseLength);
            if (remainder != 0 || waitingCases >= batchSize)
            {
                throw StateCursor.Damaged();
            }
        }

        private bool ReadWaiting(int row, Span<double> z)
        {
            var stored = CollectionsMarshal.AsSpan(waiting)[(row * CaseLength)..];
            stored[..Dimension].CopyTo(z);
            return stored[Dimension] == 1;
        }
    }
}
