using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>
/// A site under <c>hierarchical</c>: the locked model and five filters, some of which ride on what the network has found.
/// <code>
/// common   N(m, S) from the other sites, which no case updates    + τ
/// site     auto's network expert                                  + τ
/// steady   as under auto
/// drift    from a quarter of the prior's covariance               + τ + m − θ_init
/// break    as under auto                                          + τ + m − θ_init
/// </code>
/// The last column is added to an expert's coefficients wherever they are used, and is a known offset when it learns.
/// </summary>
internal sealed class HierarchicalSite : Posterior
{
    /// <summary>The experts after the locked one.</summary>
    public const int Learners = 5;

    private const int Common = 0;
    private const int Own = 1;
    private const int Steady = 2;
    private const double MaterialTide = 0.08;

    private static readonly string[] ExpertNames = ["locked", "common", "site", "steady", "drift", "break"];

    private readonly RevisionModel model;
    private readonly double[] weights = [.. StartingWeights];
    private readonly double[] returning = [.. StartingWeights];
    private readonly NetworkExpert network;
    private readonly MarkovFilter[] filters;
    private readonly SiteWeeks weeks = new();
    private Line tide;

    public HierarchicalSite(RevisionModel model)
    {
        this.model = model;
        network = new NetworkExpert(model.Prior);
        filters =
        [
            new(model.Prior, alpha: 0, delta2: 0, refined: true),
            network.Filter,
            new(model.Prior, alpha: 0.01, delta2: 0.003, refined: true),
            new(model.Prior, alpha: 0.01, delta2: 0.1, refined: true, startingSpread: 0.25),
            new(model.Prior, alpha: 0.001, delta2: 4, refined: true, startingSpread: 9),
        ];
    }

    public static ReadOnlySpan<double> StartingWeights => [0.10, 0.15, 0.45, 0.10, 0.15, 0.05];

    public override double? ShiftChance => filters.Select((filter, i) => weights[i + 1] * filter.ShiftChance).Sum();

    public override IReadOnlyDictionary<string, double> ExpertWeights => ExpertNames.Zip(weights).ToDictionary();

    public override IReadOnlyList<MarkovFilter> Filters => filters;

    // Under the default prior, averaging over the posterior would raise every rare risk above the score before anything is learned.
    private bool Averages => model.Spec.Prior is not null;

    private double LearnersWeight => weights[1] + weights[2] + weights[3] + weights[4] + weights[5];

    public override double Predict(ReadOnlySpan<double> z, ref Mixture logit)
    {
        Span<double> scratch = stackalloc double[z.Length];
        model.Prior.Covariance.Multiply(z, scratch);
        var priorVariance = Padded.Dot(z, scratch);
        var offsets = OffsetsOf(z);
        var risk = weights[0] * model.Locked(z);
        logit.Add(weights[0], Padded.Dot(z, model.Prior.Mean), 0);
        for (var i = 0; i < Learners; i++)
        {
            var (filter, opinion) = (filters[i], 0.0);
            var nextJump = filter.Alpha * filter.JumpAddition * priorVariance;
            for (var state = 0; state < filter.States; state++)
            {
                var (mean, variance) = filter.Project(state, z, scratch);
                opinion += filter.Weights[state] * Risk(mean + offsets.For(i), variance);
                logit.Add(weights[i + 1] * filter.Weights[state], mean + offsets.For(i), variance + nextJump);
            }

            risk += weights[i + 1] * LogOdds.ClampRisk(opinion);
        }

        return risk;
    }

    public override void Learn(ReadOnlySpan<double> z, bool outcome, DateTime? time)
    {
        Learned++;
        var offsets = OffsetsOf(z);
        Span<double> scratch = stackalloc double[z.Length];
        Span<double> opinions = stackalloc double[weights.Length];
        opinions[0] = model.Locked(z);
        for (var i = 0; i < Learners; i++)
        {
            opinions[i + 1] = Opinion(filters[i], z, offsets.For(i), scratch);
        }

        FixedShare.Reweigh(weights, opinions, outcome, Learned, returning);
        if (time is not null)
        {
            var expected = LogOdds.Sigmoid(Padded.Dot(z, network.Filter.Mean(0)) + offsets.Tide);
            weeks.Add(time.Value, new Line(z[0], z[1]), tide, expected, outcome);
        }

        network.Learn(z, outcome, offsets.Tide);
        model.Prior.Covariance.Multiply(z, scratch);
        for (var i = Steady; i < Learners; i++)
        {
            CaseUpdate.Learn(filters[i], z, outcome, priorU: scratch, offsets.For(i));
        }
    }

    public override Mixture Coefficient(int feature)
    {
        var tidal = feature switch
        {
            0 => tide.Intercept,
            1 => tide.Slope,
            _ => 0,
        };
        var offsets = new Offsets(tidal, filters[Common].Mean(0)[feature] - model.Prior.Mean[feature]);
        var coefficient = default(Mixture);
        coefficient.Add(weights[0], model.Prior.Mean[feature], 0);
        for (var i = 0; i < Learners; i++)
        {
            filters[i].AddCoefficient(feature, weights[i + 1], ref coefficient, offsets.For(i));
        }

        return coefficient;
    }

    public override double[] Share()
    {
        var total = LearnersWeight;
        return
        [
            .. network.Share(),
            .. weights.Skip(1).Select(weight => weight / total),
            .. MemoryMarshal.Cast<Week, double>(weeks.Share()),
        ];
    }

    public override void Adopt(ReadOnlySpan<double> others)
    {
        if (others.IsEmpty)
        {
            Adopt([], StartingWeights[1..], default);
            return;
        }

        if (others is [var intercept, var slope] && Finite.All(others))
        {
            tide = new(intercept, slope);
            return;
        }

        var length = NetworkExpert.ShareLength(model.Dimension);
        if (others.Length != length + Learners + 2 || !Finite.All(others) || !ArePositive(others.Slice(length, Learners)))
        {
            throw new ArgumentException("These are not totals of this model's shares.", nameof(others));
        }

        Adopt(others[..length], others.Slice(length, Learners), new Line(others[^2], others[^1]));
    }

    /// <summary>The tide, if it has moved enough to matter at a score of 2% or of 27%.</summary>
    public override double[] Urgent(double[] others)
    {
        var latest = others is [.., var intercept, var slope] ? new Line(intercept, slope) : default;
        var moved = Math.Max(Math.Abs((latest - tide).Dot(new(1, -4))), Math.Abs((latest - tide).Dot(new(1, -1))));
        return moved > MaterialTide ? [Math.Round(latest.Intercept, 2), Math.Round(latest.Slope, 3)] : [];
    }

    public override void Visit(ref StateCursor cursor)
    {
        cursor.Visit(weights);
        cursor.Visit(returning);
        cursor.Visit(MemoryMarshal.Cast<Line, double>(new Span<Line>(ref tide)));
        filters[Common].Visit(ref cursor);
        network.Visit(ref cursor);
        foreach (var filter in filters.AsSpan(Steady))
        {
            filter.Visit(ref cursor);
        }

        weeks.Visit(ref cursor);
    }

    private static bool ArePositive(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            if (value <= 0)
            {
                return false;
            }
        }

        return true;
    }

    private void Adopt(ReadOnlySpan<double> totals, ReadOnlySpan<double> newReturning, Line newTide)
    {
        network.Adopt(totals, filters[Common]);
        tide = newTide;
        var before = LearnersWeight;
        for (var i = 1; i <= Learners; i++)
        {
            weights[i] *= newReturning[i - 1] / returning[i];
            returning[i] = newReturning[i - 1];
        }

        var scale = before / LearnersWeight;
        foreach (ref var weight in weights.AsSpan(1))
        {
            weight *= scale;
        }
    }

    private Offsets OffsetsOf(ReadOnlySpan<double> z) =>
        new(tide.Dot(new Line(z[0], z[1])), Padded.Dot(z, filters[Common].Mean(0)) - Padded.Dot(z, model.Prior.Mean));

    private double Opinion(MarkovFilter filter, ReadOnlySpan<double> z, double offset, Span<double> scratch)
    {
        var risk = 0.0;
        for (var state = 0; state < filter.States; state++)
        {
            var (mean, variance) = Averages ? filter.Project(state, z, scratch) : (Padded.Dot(z, filter.Mean(state)), 0);
            risk += filter.Weights[state] * Risk(mean + offset, variance);
        }

        return LogOdds.ClampRisk(risk);
    }

    private double Risk(double mean, double variance) => LogOdds.Sigmoid(Averages ? mean / Math.Sqrt(1 + (Math.PI * variance / 8)) : mean);

    /// <summary>τ and m − θ_init, along a case's features or along one coefficient.</summary>
    private readonly record struct Offsets(double Tide, double Network)
    {
        public double For(int filter) =>
            filter switch
            {
                Common or Own => Tide,
                Steady => 0,
                _ => Tide + Network,
            };
    }
}
