using MathNet.Numerics.Distributions;
using RevisionGrid.Bench.Experiments;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Networks;

/// <param name="Risk">The truth, which only the scoring sees.</param>
/// <param name="Outcome">As it is reported.</param>
/// <param name="IsJudged">False for the cases of a site whose feed is spoiled.</param>
internal readonly record struct NetworkCase(int Site, DateTime Time, double Logit, double Risk, bool Outcome, bool IsJudged);

/// <summary>Simulated networks of unequal sites, over three years.</summary>
internal static class Network
{
    public const int Days = 1095;
    public const int WindowDays = 30;
    public const string Right = "right";
    public const string Break = "break halfway";
    public const string Spoiled = "one site's outcomes spoiled";

    private const double Centre = -3;
    private const double Half = Days / 2.0;

    /// <summary>
    /// The true log-odds before a site's own scatter, from the site, the day and the score's log-odds. Site 0 is the largest.
    /// </summary>
    public static IReadOnlyDictionary<string, Func<int, double, double, double>> Truths { get; } =
        new OrderedDictionary<string, Func<int, double, double, double>>
        {
            [Right] = (_, _, logit) => logit,
            ["only scattered"] = (_, _, logit) => logit,
            ["wrong from the start"] = (_, _, logit) => Turned(logit, -0.6, 0.75),
            [Break] = (_, day, logit) => day < Half ? logit : Turned(logit, 0.7, 0.6),
            ["creep"] = (_, day, logit) => logit - (day / Days),
            ["surge"] = (_, day, logit) => logit + (day is >= 450 and < 610 ? 1 : 0),
            ["yearly wave"] = (_, day, logit) => logit + (0.35 * Math.Sin(2 * Math.PI * day / 365)),
            ["bent"] = (_, _, logit) => logit - (0.15 * (Math.Pow(logit - Centre, 2) - 1.4)),
            ["one large site breaks"] = (site, day, logit) => site > 0 || day < Half ? logit : Turned(logit, 1, 0.6),
            [Spoiled] = (_, _, logit) => logit,
        };

    public static DateTime Start { get; } = new(2023, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>In order of time.</summary>
    public static NetworkCase[] Simulate(string name, int sites, int seed, int cases = 60_000)
    {
        var (random, scatter) = (Seeds.For($"network {name} {sites}", seed), name == Right ? 0 : 1);
        var own = Enumerable
            .Range(0, sites)
            .Select(_ => (Shift: scatter * Normal.Sample(random, 0, 0.25), Slope: 1 + (scatter * Normal.Sample(random, 0, 0.08))))
            .ToArray();
        var sizes = new Categorical([.. Enumerable.Range(1, sites).Select(rank => Math.Pow(rank, -0.8))], random);
        return
        [
            .. Enumerable
                .Range(0, cases)
                .Select(i =>
                {
                    var (site, day, logit) = (sizes.Sample(), (double)Days * i / cases, Normal.Sample(random, Centre, 1.2));
                    var risk = LogOdds.Sigmoid(Turned(Truths[name](site, day, logit), own[site].Shift, own[site].Slope));
                    var isSpoiled = name == Spoiled && site == 0;
                    return new NetworkCase(
                        site,
                        Start.AddDays(day),
                        logit,
                        risk,
                        random.NextDouble() < risk || (isSpoiled && day is >= Half and < Half + 30),
                        !isSpoiled
                    );
                }),
        ];
    }

    /// <summary>Log loss above that of the true risks, per 1,000 judged cases.</summary>
    public static double AvoidableLoss(IEnumerable<NetworkCase> cases, IEnumerable<double> risks) =>
        1000
        * cases
            .Zip(risks)
            .Where(pair => pair.First.IsJudged)
            .Average(pair => Score.ExpectedLoss(pair.Second, pair.First.Risk) - Score.ExpectedLoss(pair.First.Risk, pair.First.Risk));

    private static double Turned(double logit, double shift, double slope) => Centre + shift + (slope * (logit - Centre));
}
