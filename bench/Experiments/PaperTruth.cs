using MathNet.Numerics.Distributions;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Experiments;

internal enum PaperShift
{
    Subgroups,
    InitialShift,
    Cyclical,
    Decay,
}

/// <summary>The paper's simulated populations: ten covariates whose true coefficients change over 500 steps.</summary>
internal sealed class PaperTruth
{
    public const int Steps = 500;
    public const int Covariates = 10;

    /// <summary>The step of the cases from before deployment.</summary>
    public const int Before = -1;

    private readonly Random random;
    private readonly int changing;

    // For each group, its coefficients from each step at which they change.
    private readonly List<(int From, double[] Beta)>[] groups;

    public PaperTruth(PaperShift shift, Random random)
    {
        this.random = random;
        changing = shift == PaperShift.Subgroups ? 8 : 6;
        if (shift == PaperShift.Subgroups)
        {
            groups = [Deployed(i => i < 5 ? -0.6 : -0.4, 0.04), Deployed(i => i < 5 ? -0.4 : -0.6, 0.04)];
            Change(groups[0], 0.18, 200);
            Change(groups[1], 0.12, 100, 300);
            return;
        }

        var everyone = Deployed(_ => Normal.Sample(random, -0.35, 0.05), 0.15);
        groups = [everyone];
        Change(
            everyone,
            shift == PaperShift.InitialShift ? 0.15 : 0.03,
            shift switch
            {
                PaperShift.InitialShift => [0],
                PaperShift.Cyclical => [0, 55, 110],
                _ => [20, 50, 110, 210, 330],
            }
        );
        for (var from = 165; shift == PaperShift.Cyclical && from < Steps; from += 55)
        {
            everyone.Add((from, everyone[^3].Beta));
        }
    }

    public Patient Draw(int step)
    {
        var x = new float[Covariates];
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = (float)Normal.Sample(random, 0, 2);
        }

        var patient = new Patient(x, groups.Length > 1 && random.NextDouble() >= 0.2 ? 1 : 0, 0, false);
        var risk = Risk(patient, step);
        return patient with { Risk = risk, Outcome = random.NextDouble() < risk };
    }

    public Patient[] Draw(int step, int count) => [.. Enumerable.Range(0, count).Select(_ => Draw(step))];

    public double Risk(Patient patient, int step) =>
        LogOdds.Sigmoid(groups[patient.Group].FindLast(period => period.From <= step).Beta.Select((beta, i) => beta * patient.X[i]).Sum());

    private List<(int From, double[] Beta)> Deployed(Func<int, double> coefficient, double gain)
    {
        double[] before = [.. Enumerable.Range(0, Covariates).Select(coefficient)];
        return [(Before, before), (0, Moved(before, 1, gain))];
    }

    private void Change(List<(int From, double[] Beta)> periods, double size, params int[] steps)
    {
        foreach (var step in steps)
        {
            periods.Add((step, Moved(periods[^1].Beta, 1 - size, size)));
        }
    }

    private double[] Moved(double[] beta, double kept, double gain) =>
        [.. beta.Select((value, i) => i < changing ? (kept * value) + (gain * Math.Abs(Normal.Sample(random, 0, 1))) : value)];
}
