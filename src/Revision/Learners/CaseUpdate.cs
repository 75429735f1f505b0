using System.Numerics;
using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>
/// A filter's update for one case: O(d²), with nothing inverted and nothing allocated. Branch 2W + w is state w followed by
/// jump W.
/// </summary>
internal static class CaseUpdate
{
    /// <param name="priorU">Σ_init z. Read only by a refined filter that can jump.</param>
    /// <param name="offset">A known part of the case's logit.</param>
    public static void Learn(MarkovFilter filter, ReadOnlySpan<double> z, bool outcome, ReadOnlySpan<double> priorU, double offset = 0)
    {
        if (filter.States == 1)
        {
            LearnWithoutJumps(filter, z, outcome, offset);
            return;
        }

        // Six vectors: each branch's u = C z, then for each W the gap between its two branches' means.
        var n = z.Length;
        Span<double> vectors = stackalloc double[6 * n];
        Span<CaseStep> steps = stackalloc CaseStep[4];
        Span<double> shares = stackalloc double[4];
        var addition = filter.Refined ? priorU : z;
        var addedVariance = filter.JumpAddition * Padded.Dot(z, addition);
        for (var state = 0; state < 2; state++)
        {
            var u = vectors.Slice(state * n, n);
            var (m, s) = filter.Project(state, z, u);
            Padded.Combine(vectors.Slice((2 + state) * n, n), filter.JumpFactor, u, filter.JumpAddition, addition);
            steps[state] = Step(filter, m + offset, s, outcome);
            steps[2 + state] = Step(filter, m + offset, (filter.JumpFactor * s) + addedVariance, outcome);
        }

        Reweigh(filter, [steps[0].LogEvidence, steps[1].LogEvidence, steps[2].LogEvidence, steps[3].LogEvidence], shares);
        CollapseMeans(filter, vectors, steps, shares);
        for (var branch = 0; branch < 4; branch++)
        {
            Padded.Scale(vectors.Slice(branch * n, n), Math.Sqrt(shares[branch] * steps[branch].Shrink));
        }

        CollapseCovariances(filter, vectors, shares);
        filter.LimitVariance();
    }

    /// <summary>Sets the new states' weights, and each branch's share of its new state; the shares of a dropped state are 0.</summary>
    public static void Reweigh(MarkovFilter filter, ReadOnlySpan<double> logEvidence, Span<double> shares)
    {
        var weights = filter.Weights;
        var greatest = double.NegativeInfinity;
        for (var branch = 0; branch < 4; branch++)
        {
            shares[branch] = weights[branch % 2] * (branch < 2 ? 1 - filter.Alpha : filter.Alpha);
            greatest = shares[branch] > 0 && logEvidence[branch] > greatest ? logEvidence[branch] : greatest;
        }

        var total = 0.0;
        for (var branch = 0; branch < 4; branch++)
        {
            shares[branch] = shares[branch] > 0 ? shares[branch] * Math.Exp(logEvidence[branch] - greatest) : 0;
            total += shares[branch];
        }

        for (var jump = 0; jump < 2; jump++)
        {
            var sum = shares[2 * jump] + shares[(2 * jump) + 1];
            weights[jump] = sum / total;
            if (sum > 0)
            {
                shares[2 * jump] /= sum;
                shares[(2 * jump) + 1] /= sum;
            }
        }
    }

    private static CaseStep Step(MarkovFilter filter, double m, double s, bool outcome) =>
        filter.Refined ? CaseStep.Converged(m, s, outcome) : CaseStep.Single(m, s, outcome);

    private static void LearnWithoutJumps(MarkovFilter filter, ReadOnlySpan<double> z, bool outcome, double offset)
    {
        Span<double> u = stackalloc double[z.Length];
        var (m, s) = filter.Project(0, z, u);
        var step = Step(filter, m + offset, s, outcome);
        Padded.Add(filter.Mean(0), step.Gain, u);
        filter.Covariance(0).AddOuter(-step.Shrink, u);
    }

    private static void CollapseMeans(MarkovFilter filter, Span<double> vectors, ReadOnlySpan<CaseStep> steps, ReadOnlySpan<double> shares)
    {
        var stayed = MemoryMarshal.Cast<double, Vector<double>>(filter.Mean(0));
        var jumped = MemoryMarshal.Cast<double, Vector<double>>(filter.Mean(1));
        var v = MemoryMarshal.Cast<double, Vector<double>>(vectors);
        var n = stayed.Length;

        // The weighted spread of two points about their mean is q₀ q₁ times the outer product of their gap.
        var stayedSpread = filter.Refined ? Math.Sqrt(shares[0] * shares[1]) : 0;
        var jumpedSpread = filter.Refined ? Math.Sqrt(shares[2] * shares[3]) : 0;
        for (var i = 0; i < n; i++)
        {
            var mean0 = stayed[i] + (steps[0].Gain * v[i]);
            var mean1 = jumped[i] + (steps[1].Gain * v[n + i]);
            var mean2 = stayed[i] + (steps[2].Gain * v[(2 * n) + i]);
            var mean3 = jumped[i] + (steps[3].Gain * v[(3 * n) + i]);
            stayed[i] = (shares[0] * mean0) + (shares[1] * mean1);
            jumped[i] = (shares[2] * mean2) + (shares[3] * mean3);
            v[(4 * n) + i] = stayedSpread * (mean0 - mean1);
            v[(5 * n) + i] = jumpedSpread * (mean2 - mean3);
        }
    }

    // Both new covariances in one pass over the old two.
    // Each outer product's weight is already split between its factors, so symmetry is exact.
    private static void CollapseCovariances(MarkovFilter filter, ReadOnlySpan<double> vectors, ReadOnlySpan<double> shares)
    {
        var stayed = MemoryMarshal.Cast<double, Vector<double>>(filter.Covariance(0).Cells);
        var jumped = MemoryMarshal.Cast<double, Vector<double>>(filter.Covariance(1).Cells)[..stayed.Length];
        var initial = MemoryMarshal.Cast<double, Vector<double>>(filter.Prior.Covariance.Cells)[..stayed.Length];
        var v = MemoryMarshal.Cast<double, Vector<double>>(vectors);
        var (stride, n) = (vectors.Length / 6, v.Length / 6);
        Vector<double> q0 = new(shares[0]),
            q1 = new(shares[1]),
            q2 = new(shares[2] * filter.JumpFactor),
            q3 = new(shares[3] * filter.JumpFactor);
        var added = new Vector<double>(filter.JumpAddition);
        for (int row = 0, cell = 0; cell < stayed.Length; row++)
        {
            Vector<double> u0 = new(-vectors[row]),
                u1 = new(-vectors[stride + row]),
                u2 = new(-vectors[(2 * stride) + row]),
                u3 = new(-vectors[(3 * stride) + row]);
            Vector<double> gap0 = new(vectors[(4 * stride) + row]),
                gap1 = new(vectors[(5 * stride) + row]);
            for (var i = 0; i < n; i++, cell++)
            {
                var (a, b) = (stayed[cell], jumped[cell]);
                stayed[cell] = Fma(gap0, v[(4 * n) + i], Fma(u1, v[n + i], Fma(u0, v[i], Fma(q1, b, q0 * a))));
                jumped[cell] = Fma(
                    gap1,
                    v[(5 * n) + i],
                    Fma(u3, v[(3 * n) + i], Fma(u2, v[(2 * n) + i], Fma(added, initial[cell], Fma(q3, b, q2 * a))))
                );
            }
        }
    }

    private static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> c) => Vector.MultiplyAddEstimate(a, b, c);
}
