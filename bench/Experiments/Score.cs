using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Experiments;

/// <summary>
/// How good risks are, judged against the true risks. That gives each figure's expectation over the outcomes, without the noise of drawing
/// them.
/// </summary>
/// <param name="Excess">Log loss above that of the true risks.</param>
internal sealed record Score(double Eci, double Auc, double LogLoss, double Excess)
{
    public static Score Of(double[] risks, double[] truth)
    {
        var loss = risks.Zip(truth, ExpectedLoss).Average();
        return new(EciOf(risks, truth), AucOf(risks, truth), loss, loss - truth.Average(risk => ExpectedLoss(risk, risk)));
    }

    /// <summary>The paper's ECI: the calibration curve is a quartic least-squares fit of the true risk on the predicted one.</summary>
    public static double EciOf(double[] risks, double[] truth)
    {
        // Rescaled to [-1, 1], since powers of a small risk are nearly collinear. The pseudo-inverse copes with trees that give under five
        // distinct risks.
        var least = risks.Min();
        var range = Math.Max(risks.Max() - least, double.Epsilon);
        var scaled = Array.ConvertAll(risks, risk => (2 * (risk - least) / range) - 1);
        var (moments, products) = (new double[9], new double[9]);
        for (var i = 0; i < scaled.Length; i++)
        {
            var power = 1.0;
            for (var degree = 0; degree < moments.Length; degree++, power *= scaled[i])
            {
                moments[degree] += power;
                products[degree] += power * truth[i];
            }
        }

        var curve = (
            Matrix<double>.Build.Dense(5, 5, (i, j) => moments[i + j]).PseudoInverse() * Vector<double>.Build.Dense(products[..5])
        ).ToArray();
        return 100 * risks.Select((risk, i) => Math.Pow(risk - Polynomial.Evaluate(scaled[i], curve), 2)).Average();
    }

    /// <summary>Mean predicted and true risk in each tenth of the predictions.</summary>
    public static Point[] Calibration(double[] risks, double[] truth) =>
        [
            .. risks
                .Zip(truth)
                .OrderBy(pair => pair.First)
                .Chunk((risks.Length + 9) / 10)
                .Select(tenth => new Point(tenth.Average(pair => pair.First), tenth.Average(pair => pair.Second))),
        ];

    public static double ExpectedLoss(double risk, double truth)
    {
        risk = Math.Clamp(risk, RiskSums.Floor, 1 - RiskSums.Floor);
        return -(truth * Math.Log(risk)) - ((1 - truth) * Math.Log(1 - risk));
    }

    private static double AucOf(double[] risks, double[] truth)
    {
        double[] keys = [.. risks],
            events = [.. truth];
        Array.Sort(keys, events);
        double concordant = 0,
            nonEventsBelow = 0,
            tiedEvents = 0,
            tiedNonEvents = 0;
        for (var i = 0; i < keys.Length; i++)
        {
            tiedEvents += events[i];
            tiedNonEvents += 1 - events[i];
            if (i + 1 == keys.Length || keys[i + 1] != keys[i])
            {
                concordant += tiedEvents * (nonEventsBelow + (tiedNonEvents / 2));
                (nonEventsBelow, tiedEvents, tiedNonEvents) = (nonEventsBelow + tiedNonEvents, 0, 0);
            }
        }

        return concordant / (events.Sum() * nonEventsBelow);
    }
}

internal readonly record struct Point(double X, double Y);

/// <summary>One method in one replicate of one experiment.</summary>
internal sealed record Track(string Experiment, string Method, int Seed)
{
    public List<Checkpoint> Checkpoints { get; init; } = [];

    /// <summary>At the last checkpoint: for everyone, and for each subgroup if there are any.</summary>
    public Dictionary<string, Point[]> Calibration { get; init; } = [];

    public double Average(Func<Score, double> figure) => Checkpoints.Average(checkpoint => figure(checkpoint.Score));
}

/// <param name="GroupEci">For groups A and B; empty where there are no groups.</param>
internal sealed record Checkpoint(int Step, Score Score, double[] GroupEci, double[] Coefficients);
