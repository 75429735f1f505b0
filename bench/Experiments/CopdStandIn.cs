using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Experiments;

/// <summary>
/// A simulation at the size of the paper's COPD study, whose data are private. It shares only that study's counts and event rate.
/// </summary>
internal static class CopdStandIn
{
    private const int Cases = 108_000;
    private const int Variables = 36;
    private const double EventRate = 0.0255;
    private const int TrainingCases = 5000;
    private const int BaselineCases = 2000;
    private const int RefitEvery = 12_000;
    private const int Stretch = 4000;

    public static IEnumerable<Track> Run(int seed)
    {
        var everyone = Patients(Seeds.For("copd", seed));
        var deployment = TrainingCases + BaselineCases;
        var (baseline, arrivals) = (everyone[TrainingCases..deployment], everyone[deployment..]);
        var original = Fit(everyone[..TrainingCases]);
        var (baselineScores, scores) = (original.Risks(baseline), original.Risks(arrivals));
        double[] refitted =
        [
            .. arrivals.Chunk(RefitEvery).SelectMany((next, i) => Fit(everyone[..(deployment + (i * RefitEvery))]).Risks(next)),
        ];

        Track[] Variant(string name, ModelSpec spec, Func<Patient, double[]> inputs, double[]? challenger = null)
        {
            var trial = new Trial($"Simulated COPD: {name}", seed, spec, Trial.Table(baseline, baselineScores, inputs), RefitEvery);
            return trial.RunPrequentially(
                arrivals.Select(
                    (patient, i) => (trial.Features(scores[i], challenger is null ? inputs(patient) : [challenger[i]]), patient)
                ),
                Stretch
            );
        }

        VariableSpec[] variables =
        [
            .. Enumerable
                .Range(1, Variables)
                .Select(i => new VariableSpec
                {
                    Name = $"x{i}",
                    Center = 0,
                    Scale = 1,
                }),
        ];
        return
        [
            .. Variant("recalibration", new(), _ => []),
            .. Variant("revision", new() { Variables = variables }, patient => Array.ConvertAll(patient.X, x => (double)x)),
            .. Variant("ensembling", new() { Challengers = ["refit"] }, _ => [double.NaN], refitted),
        ];
    }

    private static BoostedTrees Fit(Patient[] patients) => new(patients, trees: 100, leaves: 8, learningRate: 0.1, smallestLeaf: 20);

    // Correlated variables, a few strong effects and many weak ones, an interaction and a threshold. After deployment the effects and the
    // event rate creep.
    private static Patient[] Patients(Random random)
    {
        double[] Effects(double largest) =>
            [.. Enumerable.Range(0, Variables).Select(i => Normal.Sample(random, 0, largest / Math.Sqrt(1 + i)))];
        var (effects, creep) = (Effects(0.8), Effects(0.25));
        var drawn = Enumerable
            .Range(-TrainingCases - BaselineCases, TrainingCases + BaselineCases + Cases)
            .Select(index =>
            {
                var elapsed = Math.Max(0.0, index) / Cases;
                var frailty = Normal.Sample(random, 0, 0.5);
                float[] x = [.. effects.Select(_ => (float)Normal.Sample(random, frailty, Math.Sqrt(0.75)))];
                return (
                    X: x,
                    Logit: x.Select((value, i) => value * (effects[i] + (elapsed * creep[i]))).Sum()
                        + (0.4 * x[0] * x[1])
                        + (x[2] > 1 ? 1 : 0)
                        - (0.5 * elapsed)
                );
            })
            .ToArray();
        var intercept = Brent.FindRoot(
            shift => drawn.TakeLast(Cases).Average(patient => LogOdds.Sigmoid(patient.Logit + shift)) - EventRate,
            -20,
            0,
            accuracy: 1e-6
        );
        return Array.ConvertAll(drawn, patient =>
        {
            var risk = LogOdds.Sigmoid(patient.Logit + intercept);
            return new Patient(patient.X, 0, risk, random.NextDouble() < risk);
        });
    }
}
