using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>Simulated cases whose scores are right, at an event rate of about 12%.</summary>
internal static class SimulatedFeed
{
    public static List<SimulatedCase> Make(int seed, int count, DateTimeOffset start, double perDay, string site = "north")
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    var score = LogOdds.Sigmoid(MathNet.Numerics.Distributions.Normal.Sample(random, -2.4, 1.1));
                    return new SimulatedCase(site, $"c{seed}-{i}", score, random.NextDouble() < score ? 1 : 0)
                    {
                        Time = start.AddDays(i / perDay),
                    };
                }),
        ];
    }

    /// <summary>Against the true risks, so that two sets of answers can be compared without the noise of outcomes.</summary>
    public static double ExpectedLoss(IEnumerable<Prediction> answers) =>
        answers.Average(answer =>
            (answer.Original * RiskSums.LossOf(answer.Risk, true)) + ((1 - answer.Original) * RiskSums.LossOf(answer.Risk, false))
        );
}
