using System.Diagnostics;
using MathNet.Numerics.Distributions;
using RevisionGrid.Revision;
using RevisionGrid.Revision.Tests;

namespace RevisionGrid.Bench.Speed;

/// <summary>The time to predict and then learn one case, beside the plain MathNet version's in the same run.</summary>
internal sealed record KernelRow(
    string Method,
    int Dimension,
    double Microseconds,
    double Bytes,
    double PlainMicroseconds,
    double PlainBytes
)
{
    public double Speedup => PlainMicroseconds / Microseconds;
}

internal static class KernelBench
{
    private const int Cases = 1000;

    // Long enough for the runtime to finish optimising. Other processes can only add time, so the quickest slice is the one reported.
    private static readonly TimeSpan Duration = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(2);

    public static IReadOnlyList<KernelRow> Run() =>
        [
            .. from method in (RevisionMethod[])[RevisionMethod.Marblr, RevisionMethod.Auto, RevisionMethod.Hierarchical]
            from dimension in (int[])[2, 12, 38]
            select Run(method, dimension),
        ];

    private static KernelRow Run(RevisionMethod method, int dimension)
    {
        // Numeric variables, so that no feature is 0 and none can be skipped.
        var model = new RevisionModel(
            new()
            {
                Method = method,
                Bend = false,
                Variables =
                [
                    .. Enumerable
                        .Range(2, dimension - 2)
                        .Select(i => new VariableSpec
                        {
                            Name = $"x{i}",
                            Center = 0,
                            Scale = 1,
                        }),
                ],
            }
        );
        var random = new Random(dimension);
        var cases = Enumerable
            .Range(0, Cases)
            .Select(_ =>
            {
                double[] z = [1, Normal.Sample(random, -2, 1), .. Normal.Samples(random, 0, 1).Take(dimension - 2)];
                return (Z: z, Outcome: random.NextDouble() < LogOdds.Sigmoid(z[1] + 0.5));
            })
            .ToArray();
        var (fast, plain) = (new SiteLearner(model), PlainLearner.Of(model));
        var (time, bytes) = Measure(i =>
        {
            fast.Predict(cases[i].Z);
            fast.Learn(cases[i].Z, cases[i].Outcome, DateTime.UnixEpoch);
        });
        var (plainTime, plainBytes) = Measure(i =>
        {
            plain.Predict(cases[i].Z);
            plain.Learn(cases[i].Z, cases[i].Outcome);
        });
        return new(ContractJson.Name(method), dimension, time, bytes, plainTime, plainBytes);
    }

    private static (double Microseconds, double Bytes) Measure(Action<int> step)
    {
        step(0);
        var (quickest, steps, allocated, start) = (
            double.PositiveInfinity,
            0L,
            GC.GetAllocatedBytesForCurrentThread(),
            Stopwatch.GetTimestamp()
        );
        while (Stopwatch.GetElapsedTime(start) < Duration)
        {
            var (sliceStart, before) = (Stopwatch.GetTimestamp(), steps);
            while (Stopwatch.GetElapsedTime(sliceStart) < Slice)
            {
                for (var i = 0; i < 10; i++)
                {
                    step((int)(++steps % Cases));
                }
            }

            quickest =
                steps > before ? Math.Min(quickest, Stopwatch.GetElapsedTime(sliceStart).TotalMicroseconds / (steps - before)) : quickest;
        }

        return (quickest, (double)(GC.GetAllocatedBytesForCurrentThread() - allocated) / steps);
    }
}
