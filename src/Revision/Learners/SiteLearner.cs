using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>A revised risk and its 95% interval.</summary>
public readonly record struct RevisedRisk(double Risk, double Lower, double Upper);

/// <summary>
/// One site's revision of a model, under any method. Replay, the live site and verification all drive this class, and the same calls
/// give the same numbers. Many threads may read it at once, while none is changing it.
/// </summary>
public sealed class SiteLearner
{
    private const double Layout = 1;
    private const double NormalQuantile = 1.959964;

    private readonly RevisionModel model;

    // Exactly one of these two is set.
    private readonly AutoExperts? auto;
    private readonly MarkovFilter? filter;

    // An unfinished batch: each case's features, then its outcome.
    private readonly List<double> waiting = [];

    public SiteLearner(RevisionModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        this.model = model;
        var spec = model.Spec;
        auto = spec.Method == RevisionMethod.Auto ? new AutoExperts(model) : null;
        filter = auto is null
            ? new MarkovFilter(model.Prior, spec.Method == RevisionMethod.Marblr ? spec.Alpha : 0, spec.Delta2, refined: false)
            : null;
    }

    /// <summary>Outcomes in the posterior. Leaves out an unfinished batch.</summary>
    public long Learned { get; private set; }

    /// <summary>The posterior chance that the latest step was a shift; under <c>auto</c>, averaged over the experts. Null for BLR.</summary>
    public double? ShiftChance => model.Spec.Method == RevisionMethod.Blr ? null : auto?.ShiftChance ?? filter!.ShiftChance;

    /// <summary>Null unless the method is <c>auto</c>.</summary>
    public IReadOnlyDictionary<string, double>? ExpertWeights => auto?.Weights();

    internal IReadOnlyList<MarkovFilter> Filters => auto?.Filters ?? [filter!];

    /// <summary>Continues, bit for bit, from what <see cref="Save"/> gave.</summary>
    /// <exception cref="InvalidDataException">The state is damaged, or is not one of this model.</exception>
    public static SiteLearner Load(RevisionModel model, ReadOnlySpan<double> state)
    {
        var learner = new SiteLearner(model);
        var cursor = new StateCursor(state);
        learner.Visit(ref cursor);
        var (waitingCases, remainder) = Math.DivRem(cursor.Unread.Length, model.Dimension + 1);
        if (remainder != 0 || waitingCases >= model.Spec.BatchSize || !AllFinite(state))
        {
            throw new InvalidDataException("The stored learner is damaged.");
        }

        learner.waiting.AddRange(cursor.Unread);
        return learner;
    }

    /// <param name="z">From <see cref="RevisionModel.Features"/>.</param>
    public RevisedRisk Predict(ReadOnlySpan<double> z)
    {
        Span<double> padded = stackalloc double[model.Prior.Mean.Length];
        Pad(z, padded);
        var logit = default(Mixture);
        var risk = LogOdds.ClampRisk(auto?.Predict(padded, ref logit) ?? filter!.PosteriorRisk(padded, ref logit));
        var reach = NormalQuantile * Math.Sqrt(logit.Variance);
        return new(
            risk,
            Math.Min(risk, LogOdds.ClampRisk(LogOdds.Sigmoid(logit.Mean - reach))),
            Math.Max(risk, LogOdds.ClampRisk(LogOdds.Sigmoid(logit.Mean + reach)))
        );
    }

    public void Learn(ReadOnlySpan<double> z, bool outcome)
    {
        Span<double> padded = stackalloc double[model.Prior.Mean.Length];
        Pad(z, padded);
        if (auto is not null)
        {
            auto.Learn(padded, outcome, ++Learned);
        }
        else if (model.Spec.BatchSize == 1)
        {
            CaseUpdate.Learn(filter!, padded, outcome, default);
            Learned++;
        }
        else
        {
            AddToBatch(padded[..model.Dimension], outcome);
        }
    }

    /// <summary>Each coefficient's posterior mean and standard deviation.</summary>
    public IReadOnlyList<Coefficient> Coefficients() =>
        [
            .. model.FeatureNames.Select(
                (name, feature) =>
                {
                    var posterior = Posterior(feature);
                    return new Coefficient
                    {
                        Name = name,
                        Mean = posterior.Mean,
                        Sd = Math.Sqrt(posterior.Variance),
                    };
                }
            ),
        ];

    /// <summary>The means of <see cref="Coefficients"/>, without allocating.</summary>
    public void Means(Span<double> into)
    {
        for (var feature = 0; feature < model.Dimension; feature++)
        {
            into[feature] = Posterior(feature).Mean;
        }
    }

    /// <summary>What this site tells the others; empty unless the model shares. Totals are element-wise sums. A share is patient data.</summary>
    public double[] Share()
    {
        if (!model.Shares)
        {
            return [];
        }

        var share = new double[NetworkExpert.ShareLength(model.Dimension)];
        auto!.Network.Share(share);
        return share;
    }

    /// <summary>Takes in what the other sites know. Does nothing unless the method is <c>auto</c>.</summary>
    /// <param name="others">The totals, less the share of this site's that they contain. Empty means zero.</param>
    public void Adopt(ReadOnlySpan<double> others)
    {
        if (auto is not null && !others.IsEmpty && (others.Length != NetworkExpert.ShareLength(model.Dimension) || !AllFinite(others)))
        {
            throw new ArgumentException("These are not totals of this model's shares.", nameof(others));
        }

        auto?.Network.Adopt(others);
    }

    /// <summary>The whole state, an unfinished batch included, in a layout that is the same on every machine.</summary>
    /// <exception cref="InvalidOperationException">The posterior is not finite, and must not be stored.</exception>
    public double[] Save()
    {
        var state = new List<double>();
        var cursor = new StateCursor(state);
        Visit(ref cursor);
        state.AddRange(waiting);
        return AllFinite(CollectionsMarshal.AsSpan(state))
            ? [.. state]
            : throw new InvalidOperationException("The posterior is not finite.");
    }

    public SiteLearner Clone() => Load(model, Save());

    private static bool AllFinite(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }

    private void Pad(ReadOnlySpan<double> z, Span<double> padded)
    {
        if (z.Length != model.Dimension || !AllFinite(z))
        {
            throw new ArgumentException($"The model takes {model.Dimension} finite features.", nameof(z));
        }

        z.CopyTo(padded);
    }

    private Mixture Posterior(int feature)
    {
        var coefficient = default(Mixture);
        auto?.AddCoefficient(feature, ref coefficient);
        filter?.AddCoefficient(feature, 1, ref coefficient);
        return coefficient;
    }

    private void AddToBatch(ReadOnlySpan<double> z, bool outcome)
    {
        waiting.AddRange(z);
        waiting.Add(outcome ? 1 : 0);
        if (waiting.Count == model.Spec.BatchSize * (z.Length + 1))
        {
            BatchUpdate.Learn(filter!, new LabelledRows(z.Length, model.Spec.BatchSize, ReadWaiting));
            Learned += model.Spec.BatchSize;
            waiting.Clear();
        }
    }

    private bool ReadWaiting(int row, Span<double> z)
    {
        var stored = CollectionsMarshal.AsSpan(waiting)[(row * (z.Length + 1))..];
        stored[..z.Length].CopyTo(z);
        return stored[z.Length] == 1;
    }

    private void Visit(ref StateCursor cursor)
    {
        Span<double> header = [Layout, (int)model.Spec.Method, model.Dimension, Learned];
        cursor.Visit(header);
        if (header[0] != Layout || header[1] != (int)model.Spec.Method || header[2] != model.Dimension)
        {
            throw new InvalidDataException("The stored learner is of another model, or of a later version of RevisionGrid.");
        }

        Learned = (long)header[3];
        auto?.Visit(ref cursor);
        filter?.Visit(ref cursor);
    }
}
