namespace RevisionGrid.Revision;

/// <summary>
/// <c>auto</c>: the locked model and four filters, weighted by how well each has predicted. See docs/method.md.
/// <code>
/// risk     Σₖ vₖ pₖ,  where pₖ is expert k's opinion
/// case t   vₖ ∝ vₖ pₖ (or 1 − pₖ with no event),  then v = (1 − 1/(t + 1)) v + v₀/(t + 1),  then each filter learns
/// share    the network expert's (H*, b*). The pool is their sum, and a site adopts the pool less its own share
/// Type I   log(10 t),  since the weight that stays with the locked expert throughout is at least 0.1/t
/// </code>
/// </summary>
internal sealed class AutoMethod(RevisionModel model) : Method(model)
{
    private static readonly string[] ExpertNames = ["locked", "network", "steady", "drift", "break"];
    private static readonly double[] StartingWeights = [0.10, 0.60, 0.10, 0.15, 0.05];

    public override bool Adopts => true;

    public static double Bound(long cases) => Math.Log(10.0 * cases);

    public override Posterior Start() => new Site(Model);

    public override ISharer StartSharer() => new NetworkExpert(Model.Prior);

    public override double[] Pool(IEnumerable<double[]> shares)
    {
        var totals = new double[NetworkExpert.ShareLength(Model.Dimension)];
        foreach (var share in shares)
        {
            for (var i = 0; i < share.Length; i++)
            {
                totals[i] += share[i];
            }
        }

        return totals;
    }

    public override double[] Others(double[] pooled, double[] own)
    {
        double[] others = [.. pooled];
        for (var i = 0; i < own.Length; i++)
        {
            others[i] -= own[i];
        }

        return others;
    }

    public override double TypeIBound(long cases, double squaredRadius) => Bound(cases);

    public override (double TypeI, double? TypeII) Bounds(Hindsight hindsight) => (Bound(hindsight.Rows.Count), null);

    private sealed class Site : Posterior
    {
        private readonly RevisionModel model;
        private readonly double[] weights = [.. StartingWeights];
        private readonly NetworkExpert network;

        // Every expert after the locked one.
        private readonly MarkovFilter[] filters;

        public Site(RevisionModel model)
        {
            this.model = model;
            network = new NetworkExpert(model.Prior);
            filters =
            [
                network.Filter,
                new(model.Prior, alpha: 0.01, delta2: 0.003, refined: true),
                new(model.Prior, alpha: 0.01, delta2: 0.1, refined: true),
                new(model.Prior, alpha: 0.001, delta2: 4, refined: true, startingSpread: 9),
            ];
        }

        public override double? ShiftChance => filters.Select((filter, i) => weights[i + 1] * filter.ShiftChance).Sum();

        public override IReadOnlyDictionary<string, double> ExpertWeights => ExpertNames.Zip(weights).ToDictionary();

        public override IReadOnlyList<MarkovFilter> Filters => filters;

        public override double Predict(ReadOnlySpan<double> z, ref Mixture logit)
        {
            Span<double> scratch = stackalloc double[z.Length];
            model.Prior.Covariance.Multiply(z, scratch);
            var priorVariance = Padded.Dot(z, scratch);
            var risk = weights[0] * model.Locked(z);
            logit.Add(weights[0], Padded.Dot(z, model.Prior.Mean), 0);
            for (var i = 0; i < filters.Length; i++)
            {
                risk += weights[i + 1] * filters[i].Opinion(z);
                filters[i].AddBranches(z, weights[i + 1], priorVariance, scratch, ref logit);
            }

            return risk;
        }

        public override void Learn(ReadOnlySpan<double> z, bool outcome, DateTime? time)
        {
            Learned++;
            Reweigh(z, outcome);
            Span<double> priorU = stackalloc double[z.Length];
            model.Prior.Covariance.Multiply(z, priorU);
            network.Learn(z, outcome, offset: 0);
            foreach (var filter in filters.AsSpan(1))
            {
                CaseUpdate.Learn(filter, z, outcome, priorU);
            }
        }

        public override Mixture Coefficient(int feature)
        {
            var coefficient = default(Mixture);
            coefficient.Add(weights[0], model.Prior.Mean[feature], 0);
            for (var i = 0; i < filters.Length; i++)
            {
                filters[i].AddCoefficient(feature, weights[i + 1], ref coefficient);
            }

            return coefficient;
        }

        public override double[] Share() => network.Share();

        public override void Adopt(ReadOnlySpan<double> others) => network.Adopt(others);

        public override void Visit(ref StateCursor cursor)
        {
            cursor.Visit(weights);
            network.Visit(ref cursor);
            foreach (var filter in filters.AsSpan(1))
            {
                filter.Visit(ref cursor);
            }
        }

        private void Reweigh(ReadOnlySpan<double> z, bool outcome)
        {
            Span<double> opinions = stackalloc double[weights.Length];
            opinions[0] = model.Locked(z);
            for (var i = 0; i < filters.Length; i++)
            {
                opinions[i + 1] = filters[i].Opinion(z);
            }

            FixedShare.Reweigh(weights, opinions, outcome, Learned, StartingWeights);
        }
    }
}
