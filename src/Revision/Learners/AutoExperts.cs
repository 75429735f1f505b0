namespace RevisionGrid.Revision;

/// <summary>The <c>auto</c> method: the locked model and four filters, weighted by how well each has predicted. See docs/method.md.</summary>
internal sealed class AutoExperts
{
    private static readonly string[] ExpertNames = ["locked", "network", "steady", "drift", "break"];
    private static readonly double[] StartingWeights = [0.10, 0.60, 0.10, 0.15, 0.05];

    private readonly RevisionModel model;
    private readonly double[] weights = [.. StartingWeights];

    public AutoExperts(RevisionModel model)
    {
        this.model = model;
        Network = new NetworkExpert(model.Prior);
        Filters =
        [
            Network.Filter,
            new(model.Prior, alpha: 0.01, delta2: 0.003, refined: true),
            new(model.Prior, alpha: 0.01, delta2: 0.1, refined: true),
            new(model.Prior, alpha: 0.001, delta2: 4, refined: true, startingSpread: 9),
        ];
    }

    public NetworkExpert Network { get; }

    /// <summary>Every expert after the locked one.</summary>
    public MarkovFilter[] Filters { get; }

    public double ShiftChance => Filters.Select((filter, i) => weights[i + 1] * filter.ShiftChance).Sum();

    public Dictionary<string, double> Weights() => ExpertNames.Zip(weights).ToDictionary();

    public double Predict(ReadOnlySpan<double> z, ref Mixture logit)
    {
        Span<double> scratch = stackalloc double[z.Length];
        model.Prior.Covariance.Multiply(z, scratch);
        var priorVariance = Padded.Dot(z, scratch);
        var risk = weights[0] * model.Locked(z);
        logit.Add(weights[0], Padded.Dot(z, model.Prior.Mean), 0);
        for (var i = 0; i < Filters.Length; i++)
        {
            risk += weights[i + 1] * Filters[i].Opinion(z);
            Filters[i].AddBranches(z, weights[i + 1], priorVariance, scratch, ref logit);
        }

        return risk;
    }

    /// <param name="count">Which of the site's outcomes this is, from 1.</param>
    public void Learn(ReadOnlySpan<double> z, bool outcome, long count)
    {
        var total = 0.0;
        for (var i = 0; i < weights.Length; i++)
        {
            var opinion = i == 0 ? model.Locked(z) : Filters[i - 1].Opinion(z);
            total += weights[i] *= outcome ? opinion : 1 - opinion;
        }

        // Returning a little weight to every expert lets one that was wrong for years take over when the site changes.
        var returned = 1.0 / (count + 1);
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] = ((1 - returned) * weights[i] / total) + (returned * StartingWeights[i]);
        }

        Span<double> priorU = stackalloc double[z.Length];
        model.Prior.Covariance.Multiply(z, priorU);
        Network.Learn(z, outcome);
        foreach (var filter in Filters.AsSpan(1))
        {
            CaseUpdate.Learn(filter, z, outcome, priorU);
        }
    }

    public void AddCoefficient(int feature, ref Mixture coefficient)
    {
        coefficient.Add(weights[0], model.Prior.Mean[feature], 0);
        for (var i = 0; i < Filters.Length; i++)
        {
            Filters[i].AddCoefficient(feature, weights[i + 1], ref coefficient);
        }
    }

    public void Visit(ref StateCursor cursor)
    {
        cursor.Visit(weights);
        Network.Visit(ref cursor);
        foreach (var filter in Filters.AsSpan(1))
        {
            filter.Visit(ref cursor);
        }
    }
}
