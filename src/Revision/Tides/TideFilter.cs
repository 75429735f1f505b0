namespace RevisionGrid.Revision;

/// <summary>
/// MarBLR for the whole network, a week at a step. The tide stays, jumps, or passes and is 0 again; there is one Gaussian for each of
/// those that the last week may have been.
/// </summary>
internal sealed class TideFilter
{
    /// <summary>How far back it starts.</summary>
    public const int Weeks = 26;

    private const double LeastWeight = 1e-200;

    private static readonly (double Chance, double Widening, bool Forgets)[] Moves =
    [
        (0.95, 0.001, false),
        (0.02, 1.001, false),
        (0.03, 0.001, true),
    ];

    private readonly Gaussian[] states = new Gaussian[Moves.Length];
    private int count = 1;

    public TideFilter() => states[0] = new(1, default, 0.02 * Scale);

    /// <summary>T, the covariance of a jump.</summary>
    public static LineMatrix Scale => new(0.25, 0, 0.04);

    /// <summary>All the states as one.</summary>
    public Gaussian Belief => Collapse(states.AsSpan(0, count));

    public void Learn(LineMatrix g, Line c)
    {
        Span<Gaussian> branches = stackalloc Gaussian[Moves.Length * count];
        Span<double> logEvidence = stackalloc double[branches.Length];
        var greatest = double.NegativeInfinity;
        for (var i = 0; i < branches.Length; i++)
        {
            var (move, state) = (Moves[i / count], states[i % count]);
            var mean = move.Forgets ? default : state.Mean;
            var before = (move.Forgets ? default : state.Covariance) + (move.Widening * Scale);
            var after = (before.Inverse() + g).Inverse();
            var u = c - (g * mean);
            var narrowing = Math.Log(before.Determinant / after.Determinant);
            logEvidence[i] = c.Dot(mean) + ((u.Dot(after * u) - mean.Dot(g * mean) - narrowing) / 2);
            greatest = Math.Max(greatest, logEvidence[i]);
            branches[i] = new(state.Weight * move.Chance, mean + (after * u), after);
        }

        var total = 0.0;
        for (var i = 0; i < branches.Length; i++)
        {
            branches[i] = branches[i] with { Weight = branches[i].Weight * Math.Exp(logEvidence[i] - greatest) };
            total += branches[i].Weight;
        }

        foreach (ref var branch in branches)
        {
            branch = branch with { Weight = Math.Max(LeastWeight, branch.Weight / total) };
        }

        for (var move = 0; move < Moves.Length; move++)
        {
            states[move] = Collapse(branches.Slice(move * count, count));
        }

        count = Moves.Length;
    }

    private static Gaussian Collapse(ReadOnlySpan<Gaussian> parts)
    {
        var (weight, mean, covariance) = (0.0, default(Line), default(LineMatrix));
        foreach (var part in parts)
        {
            weight += part.Weight;
        }

        foreach (var part in parts)
        {
            mean += part.Weight / weight * part.Mean;
        }

        foreach (var part in parts)
        {
            covariance += part.Weight / weight * (part.Covariance + (part.Mean - mean).Outer());
        }

        return new(weight, mean, covariance);
    }

    internal readonly record struct Gaussian(double Weight, Line Mean, LineMatrix Covariance);
}
