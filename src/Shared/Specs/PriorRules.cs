using static RevisionGrid.SpecRules;

namespace RevisionGrid;

/// <summary>What makes a given prior valid. The ranges keep the learners' arithmetic well inside double precision.</summary>
internal static class PriorRules
{
    public static void Check(PriorSpec prior, IReadOnlyList<string> features)
    {
        var size = features.Count;
        var order = $"one for each feature ({string.Join(", ", features.Take(12))}{(size > 12 ? ", …" : "")})";
        Require(prior.Mean?.Count == size, "prior.mean", $"must have {size} numbers, {order}");
        Require(prior.Covariance?.Count == size, "prior.covariance", $"must have {size} rows, {order}");
        var covariance = prior.Covariance;
        for (var i = 0; i < size; i++)
        {
            Within(prior.Mean[i], -1000, 1000, $"prior.mean[{i}]");
            Require(covariance[i]?.Count == size, $"prior.covariance[{i}]", $"must have {size} numbers, {order}");
            Require(covariance[i].All(double.IsFinite), $"prior.covariance[{i}]", "must hold only finite numbers");
            Require(covariance[i][i] > 0, "prior.covariance", $"is not positive definite: the variance at [{i}][{i}] must be above 0");
            Within(covariance[i][i], 1e-30, 1e6, $"prior.covariance[{i}][{i}]");
            for (var j = 0; j < i; j++)
            {
                // An inverse computed in R or NumPy is symmetric only to rounding.
                if (Math.Abs(covariance[i][j] - covariance[j][i]) > 1e-9 * Math.Sqrt(covariance[i][i] * covariance[j][j]))
                {
                    throw RevisionGridException.Invalid(
                        "prior.covariance",
                        $"prior.covariance is not symmetric: [{i}][{j}] differs from [{j}][{i}]."
                    );
                }
            }
        }

        Require(
            IsPositiveDefinite(covariance),
            "prior.covariance",
            "is not positive definite, or is too nearly singular to invert. Check that its correlations are possible and below 1"
        );
    }

    // A Cholesky factorisation by hand, so that the contract package needs no numerics library.
    private static bool IsPositiveDefinite(IReadOnlyList<IReadOnlyList<double>> matrix)
    {
        var factor = new double[matrix.Count, matrix.Count];
        for (var i = 0; i < matrix.Count; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = matrix[i][j];
                for (var k = 0; k < j; k++)
                {
                    rest -= factor[i, k] * factor[j, k];
                }

                if (i == j && !(rest > 1e-8 * matrix[i][i]))
                {
                    return false;
                }

                factor[i, j] = i == j ? Math.Sqrt(rest) : rest / factor[j, j];
            }
        }

        return true;
    }
}
