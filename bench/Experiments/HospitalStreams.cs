using MathNet.Numerics.Distributions;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Experiments;

/// <summary>What hospitals meet and the paper does not: long streams of rare events, with outcomes that may come late.</summary>
internal static class HospitalStreams
{
    public const string Late = ", 30 days late";

    private const int Cases = 10_000;

    // With a standard deviation of 1 about it, a model that is right sees about 5% events.
    private const double TypicalLogit = -3.4;

    /// <summary>The true log-odds, from the case's number and the score's log-odds.</summary>
    public static IReadOnlyDictionary<string, Func<int, double, double>> Truths { get; } =
        new OrderedDictionary<string, Func<int, double, double>>
        {
            ["right"] = (_, logit) => logit,
            ["wrong from the start"] = (_, logit) => Distorted(logit, -0.7, 0.7),
            ["creeping"] = (index, logit) => Distorted(logit, (double)index / Cases, 1),
            ["suddenly broken"] = (index, logit) => index < 5000 ? logit : Distorted(logit, 1, 0.5),
            ["passing surge"] = (index, logit) => index is >= 4000 and < 5000 ? Distorted(logit, 1.1, 1) : logit,
        };

    public static Track[] Run(string name, bool late, int seed)
    {
        var random = Seeds.For($"hospital {name}", seed);
        var trial = new Trial(
            $"Hospital: {name}{(late ? Late : "")}",
            seed,
            new ModelSpec { OutcomeWindowDays = late ? 30 : 0 },
            baseline: null,
            refitEvery: 250
        );
        var arrivals = Enumerable
            .Range(0, Cases)
            .Select(index =>
            {
                var logit = Normal.Sample(random, TypicalLogit, 1);
                var risk = LogOdds.Sigmoid(Truths[name](index, logit));
                return (trial.Features(LogOdds.Sigmoid(logit), []), new Patient([], 0, risk, random.NextDouble() < risk));
            });
        return trial.RunPrequentially(arrivals, stretch: 250);
    }

    private static double Distorted(double logit, double shift, double slope) => TypicalLogit + shift + (slope * (logit - TypicalLogit));
}
