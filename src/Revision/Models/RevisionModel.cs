using static System.FormattableString;

namespace RevisionGrid.Revision;

/// <summary>
/// A checked spec with its features and prior. Immutable and thread-safe.
/// A case's <i>inputs</i> are one number for each of <see cref="InputNames"/>: a challenger's raw score, a variable's value, or a level's
/// index. NaN is missing, and an index past the last level is an unknown level.
/// </summary>
public sealed class RevisionModel
{
    /// <summary>In scales from the center. A number is clamped there.</summary>
    internal const double VariableLimit = 5;

    private readonly InputValues values;
    private readonly (VariableUse Use, int Levels, double Center, double Scale)[] variables;
    private readonly int challengers;
    private readonly double logitLimit;

    /// <exception cref="RevisionGridException">The spec is not valid, or has a regret budget that has not been applied.</exception>
    public RevisionModel(ModelSpec spec)
    {
        SpecRules.Check(spec);
        if (spec.RegretBudget is not null)
        {
            throw RevisionGridException.Invalid(
                "regretBudget",
                "regretBudget needs baseline data. Run `revisiongrid prior --baseline FILE --spec FILE` "
                    + "and use the spec that it prints, or give replay --baseline."
            );
        }

        Spec = spec;
        Prior = Prior.Of(spec);
        FeatureNames = [.. SpecFeatures.Of(spec).Select(feature => feature.Name)];
        InputNames = [.. spec.Challengers, .. spec.Variables.Select(variable => variable.Name)];
        Window = TimeSpan.FromDays(spec.OutcomeWindowDays);
        Horizon = spec.Episodes?.HorizonHours is { } hours ? TimeSpan.FromSeconds(Math.Round(hours * 3600)) : null;
        challengers = spec.Challengers.Count;
        variables = [.. spec.Variables.Select(v => (v.Use, v.Levels?.Count ?? 0, v.Center ?? 0, v.Scale ?? 1))];
        logitLimit = -LogOdds.Of(spec.ScoreFloor);
        Bends = Bend.IsIn(spec);
        values = new InputValues(this);
        Method = Method.Of(this);
    }

    public ModelSpec Spec { get; }

    /// <summary>The number of features.</summary>
    public int Dimension => Prior.Size;

    public IReadOnlyList<string> FeatureNames { get; }

    /// <summary>The challengers, then the variables, in the spec's order.</summary>
    public IReadOnlyList<string> InputNames { get; }

    /// <summary>How long after its case's time an outcome is learned, at the earliest.</summary>
    public TimeSpan Window { get; }

    /// <summary>Whether sites take part in rounds. They do under <c>auto</c> and <c>hierarchical</c>, even if they share nothing.</summary>
    public bool Adopts => Method.Adopts;

    internal bool HasEpisodes => Spec.Episodes is not null;

    /// <summary>How far ahead a score looks, to the second. Null without episodes, or if it looks at the whole stay.</summary>
    internal TimeSpan? Horizon { get; }

    /// <summary>Whether the last features are the <see cref="Bend"/>.</summary>
    internal bool Bends { get; }

    internal bool Shares => Adopts && Spec.ShareAcrossSites;

    internal Prior Prior { get; }

    internal Method Method { get; }

    /// <summary>
    /// The spec ready to deploy: its prior fitted on labelled cases from before deployment, and any regret budget applied and removed.
    /// </summary>
    public static ModelSpec FitPrior(ModelSpec spec, CaseTable baseline) => Baseline.FitPrior(spec, baseline);

    /// <summary>Whether a number lies far outside its scale, as a code for a missing value or one in another unit would.</summary>
    internal static bool IsFar(VariableSpec variable, double value) =>
        variable is { Center: { } center, Scale: { } scale } && Math.Abs((value - center) / scale) > VariableLimit;

    /// <summary>Puts named values in the order of <see cref="InputNames"/>, with known levels spelt as in the spec.</summary>
    /// <exception cref="RevisionGridException">A name is unknown, a number is not one, or a challenger is off its scale.</exception>
    public CaseValue[] Align(IReadOnlyDictionary<string, CaseValue>? values) => this.values.Align(values);

    /// <summary>Turns what <see cref="Align"/> gave into inputs.</summary>
    public void Encode(ReadOnlySpan<CaseValue> aligned, Span<double> inputs) => values.Encode(aligned, inputs);

    /// <summary>The score as a probability, not clamped to the floor.</summary>
    /// <exception cref="RevisionGridException">The score is off the spec's scale.</exception>
    public double Original(double score)
    {
        CheckScore(score, "score");
        return Spec.ScoreScale switch
        {
            ScoreScale.Probability => score,
            ScoreScale.Percent => Hundredth(score),
            _ => LogOdds.Sigmoid(score),
        };
    }

    /// <summary>Writes a case's <see cref="Dimension"/> features to <paramref name="z"/>.</summary>
    public void Features(double score, ReadOnlySpan<double> inputs, Span<double> z)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, challengers + variables.Length);
        var logit = Logit(score, "score");
        z[0] = 1;
        z[1] = logit;
        var next = 2;
        for (var i = 0; i < challengers; i++)
        {
            z[next++] = double.IsNaN(inputs[i]) ? 0 : Logit(inputs[i], InputNames[i]) - logit;
        }

        for (var i = 0; i < variables.Length; i++)
        {
            var (use, levels, center, scale) = variables[i];
            var value = inputs[challengers + i];
            if (use == VariableUse.Monitor)
            {
                continue;
            }

            if (levels == 0)
            {
                z[next++] = double.IsNaN(value) ? 0 : Math.Clamp((value - center) / scale, -VariableLimit, VariableLimit);
            }

            for (var level = 0; level < levels; level++)
            {
                z[next++] = value == level ? 1 : 0;
                if (use == VariableUse.Recalibrate)
                {
                    z[next++] = value == level ? logit : 0;
                }
            }
        }

        if (Bends)
        {
            Bend.Features(logit, z[next..]);
        }
    }

    /// <summary>The risk under the prior mean: what the model would say if it never learned.</summary>
    public double Locked(ReadOnlySpan<double> z)
    {
        var mean = Prior.Mean;
        var logit = 0.0;
        for (var i = 0; i < Dimension; i++)
        {
            logit += z[i] * mean[i];
        }

        return LogOdds.ClampRisk(LogOdds.Sigmoid(logit));
    }

    /// <summary>The index of a level of the category at that input; the number of levels if it is unknown.</summary>
    internal int LevelIndex(int input, string level) => values.LevelIndex(input, level);

    internal void CheckScore(double score, string field)
    {
        var onScale = Spec.ScoreScale switch
        {
            ScoreScale.Probability => score is >= 0 and <= 1,
            ScoreScale.Percent => score is >= 0 and <= 100,
            _ => double.IsFinite(score),
        };
        if (!onScale)
        {
            throw OffScale(score, field);
        }
    }

    /// <summary>
    /// Moves the decimal point, so that 1.4 percent is the very number 0.014 and meets that threshold; 1.4 / 100 falls just short.
    /// The learner's features still divide, as they must for stored journals.
    /// </summary>
    private static double Hundredth(double percent)
    {
        var written = (decimal)percent;
        return (double)written == percent && percent > 1e-6 ? (double)(written / 100) : percent / 100;
    }

    private RevisionGridException OffScale(double score, string field) =>
        RevisionGridException.Invalid(
            field,
            Spec.ScoreScale switch
            {
                _ when !double.IsFinite(score) => $"{field} must be a finite number.",
                ScoreScale.Percent => Invariant($"{field} is {score}, but scoreScale is percent, so it must be between 0 and 100."),
                _ => Invariant($"{field} is {score}, but a probability must be between 0 and 1. ")
                    + "If scores are percentages or log-odds, set the spec's scoreScale to percent or logit.",
            }
        );

    private double Logit(double score, string field)
    {
        CheckScore(score, field);
        var logit = Spec.ScoreScale switch
        {
            ScoreScale.Probability => LogOdds.Of(score),
            ScoreScale.Percent => LogOdds.Of(score / 100),
            _ => score,
        };
        return Math.Clamp(logit, -logitLimit, logitLimit);
    }
}
