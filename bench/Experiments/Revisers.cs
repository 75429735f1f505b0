using MathNet.Numerics.LinearAlgebra;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Experiments;

/// <summary>
/// A way of turning features into a risk, which the experiments compare. They all get the same features and start from the same
/// coefficients.
/// </summary>
internal abstract class Reviser(string name)
{
    public string Name => name;

    public abstract double[] Coefficients { get; }

    public static Reviser[] All(RevisionModel model, LabelledRows baseline, int refitEvery) =>
        [
            new FixedReviser("locked", model),
            new AdamReviser(model),
            new CumulativeReviser(model, baseline, refitEvery),
            new ProductReviser("BLR", model.Spec with { Method = RevisionMethod.Blr }),
            new ProductReviser("MarBLR", model.Spec with { Method = RevisionMethod.Marblr }),
            new ProductReviser("auto", model.Spec),
            new PlugInReviser(model),
        ];

    public abstract double Predict(double[] z);

    public virtual void Learn(double[] z, bool outcome) { }

    public virtual void Adopt(double[] others) { }
}

internal sealed class ProductReviser(string name, ModelSpec spec) : Reviser(name)
{
    private readonly SiteLearner learner = new(new RevisionModel(spec));

    public override double[] Coefficients => [.. learner.Coefficients().Select(coefficient => coefficient.Mean)];

    public override double Predict(double[] z) => learner.Predict(z).Risk;

    public override void Learn(double[] z, bool outcome) => learner.Learn(z, outcome);

    public override void Adopt(double[] others) => learner.Adopt(others);
}

internal class FixedReviser(string name, RevisionModel model) : Reviser(name)
{
    public override double[] Coefficients => Theta.ToArray();

    protected Vector<double> Theta { get; set; } = model.Prior.MeanVector();

    public override double Predict(double[] z)
    {
        var logit = 0.0;
        for (var i = 0; i < z.Length; i++)
        {
            logit += z[i] * Theta.At(i);
        }

        return LogOdds.Sigmoid(logit);
    }
}

/// <summary>
/// BLR predicting as auto's experts do, with the risk at the posterior mean. It shows what that costs beside the posterior mean risk.
/// </summary>
internal sealed class PlugInReviser(RevisionModel model) : FixedReviser(Label, model)
{
    public const string Label = "plug-in BLR";

    private readonly SiteLearner learner = new(new RevisionModel(model.Spec with { Method = RevisionMethod.Blr }));

    public override void Learn(double[] z, bool outcome)
    {
        learner.Learn(z, outcome);
        learner.Means(Theta.AsArray());
    }
}

/// <summary>Adam with a step of 0.01 and its usual other settings, one case at a time.</summary>
internal sealed class AdamReviser(RevisionModel model) : FixedReviser("Adam", model)
{
    private readonly double[] first = new double[model.Dimension];
    private readonly double[] second = new double[model.Dimension];
    private int steps;

    public override void Learn(double[] z, bool outcome)
    {
        var error = Predict(z) - (outcome ? 1 : 0);
        steps++;
        var (firstBias, secondBias) = (1 - Math.Pow(0.9, steps), 1 - Math.Pow(0.999, steps));
        for (var i = 0; i < z.Length; i++)
        {
            var gradient = error * z[i];
            first[i] = (0.9 * first[i]) + (0.1 * gradient);
            second[i] = (0.999 * second[i]) + (0.001 * gradient * gradient);
            Theta[i] -= 0.01 * first[i] / firstBias / (Math.Sqrt(second[i] / secondBias) + 1e-8);
        }
    }
}

/// <summary>
/// Logistic regression refitted on the baseline and all cases so far. A prior ten times as wide as the default keeps collinear or separated
/// fits finite.
/// </summary>
internal sealed class CumulativeReviser(RevisionModel model, LabelledRows baseline, int refitEvery) : FixedReviser("cumulative", model)
{
    private readonly List<(double[] Z, bool Outcome)> seen = [];
    private readonly Prior weak = Prior.Of(model.Spec with { Prior = null });

    public override void Learn(double[] z, bool outcome)
    {
        seen.Add((z, outcome));
        if (seen.Count % refitEvery == 0)
        {
            Theta = LogPosterior
                .Mode(
                    new LabelledRows(z.Length, baseline.Count + seen.Count, Read),
                    weak.MeanVector(),
                    weak.Precision.ToMatrix() / 100,
                    tolerance: 1e-4
                )
                .At;
        }
    }

    private bool Read(int row, Span<double> z)
    {
        if (row >= seen.Count)
        {
            return baseline.Read(row - seen.Count, z);
        }

        seen[row].Z.CopyTo(z);
        return seen[row].Outcome;
    }
}

/// <summary>A score as it comes, unrevised: the original's, or the challenger's.</summary>
internal sealed class RawReviser(bool challenger) : Reviser(challenger ? "challenger" : "original")
{
    public override double[] Coefficients => [];

    public override double Predict(double[] z) => LogOdds.Sigmoid(z[1] + (challenger ? z[2] : 0));
}
