using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>The paper's update for a step of several cases.</summary>
internal static class BatchUpdate
{
    public static void Learn(MarkovFilter filter, LabelledRows batch)
    {
        if (filter.States == 1)
        {
            Collapse(filter, 0, [Step(filter, 0, 1, batch)], [1]);
            return;
        }

        var branches = new Branch?[4];
        for (var branch = 0; branch < 4; branch++)
        {
            branches[branch] = filter.Weights[branch % 2] > 0 ? Step(filter, branch % 2, branch < 2 ? 1 : filter.JumpFactor, batch) : null;
        }

        Span<double> shares = stackalloc double[4];
        CaseUpdate.Reweigh(filter, [.. branches.Select(branch => branch?.LogEvidence ?? 0)], shares);
        Collapse(filter, 0, branches.AsSpan(0, 2), shares[..2]);
        Collapse(filter, 1, branches.AsSpan(2), shares[2..]);
        filter.LimitVariance();
    }

    private static Branch Step(MarkovFilter filter, int state, double widening, LabelledRows batch)
    {
        var mean = Vector<double>.Build.Dense(filter.Mean(state)[..batch.Dimension].ToArray());
        var covariance = (filter.Covariance(state).ToMatrix() * widening).Cholesky();
        var precision = covariance.Solve(Matrix<double>.Build.DenseIdentity(batch.Dimension));
        var start = LogPosterior.Of(batch, mean, precision, mean);
        var posterior = start.Covariance();
        var step = posterior * start.Gradient;
        var end = LogPosterior.Of(batch, mean, precision, mean + step);
        while (end.Value < start.Value - 1e-12)
        {
            step /= 2;
            end = LogPosterior.Of(batch, mean, precision, mean + step);
        }

        return new(
            Padded.Copy(end.At.ToArray()),
            Symmetric.CellsOf(posterior),
            end.Value - ((covariance.DeterminantLn + end.Curvature.Cholesky().DeterminantLn) / 2)
        );
    }

    private static void Collapse(MarkovFilter filter, int state, ReadOnlySpan<Branch?> branches, ReadOnlySpan<double> shares)
    {
        filter.Mean(state).Clear();
        filter.Covariance(state).Cells.Clear();
        for (var i = 0; i < branches.Length; i++)
        {
            if (branches[i] is { } branch)
            {
                Padded.Add(filter.Mean(state), shares[i], branch.Mean);
                Padded.Add(filter.Covariance(state).Cells, shares[i], branch.Covariance);
            }
        }
    }

    private sealed record Branch(double[] Mean, double[] Covariance, double LogEvidence);
}
