using System.CommandLine;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Experiments;

/// <summary>How often the alarms ring for nothing, and how soon they find a change, on simulated cases.</summary>
internal static class AlarmsCommand
{
    private const int FalseAlarms = 400;
    private const int Detections = 2000;

    public static Command Create()
    {
        var command = new Command(
            "alarms",
            "The calibration alarms' false-alarm rate and time to detection, simulated. Prints a Markdown table."
        );
        command.SetAction(_ =>
        {
            Console.WriteLine(
                "| event rate | events per false alarm | expected events to find doubled "
                    + "odds | to find halved odds |\n|---:|---:|---:|---:|"
            );
            foreach (var rate in (double[])[0.02, 0.05, 0.1, 0.3])
            {
                var random = Seeds.For("alarms", (int)(100 * rate));
                var risks = Risks(rate, random);
                var quiet = Interval.Of(Enumerable.Range(0, FalseAlarms).Select(_ => ExpectedEventsToRing(risks, 1, random)));
                var doubled = Interval.Of(Enumerable.Range(0, Detections).Select(_ => ExpectedEventsToRing(risks, 2, random)));
                var halved = Interval.Of(Enumerable.Range(0, Detections).Select(_ => ExpectedEventsToRing(risks, 0.5, random)));
                Console.WriteLine($"| {100 * rate:0}% | {quiet.Text(0)} | {doubled.Text(1)} | {halved.Text(1)} |");
            }
        });
        return command;
    }

    /// <summary>Served risks whose log-odds have a standard deviation of 1 and whose mean is the event rate.</summary>
    public static double[] Risks(double rate, Random random)
    {
        var spread = Normal.Samples(random, 0, 1).Take(10_000).ToArray();
        var centre = Brent.FindRoot(shift => spread.Average(x => LogOdds.Sigmoid(x + shift)) - rate, -10, 10);
        return Array.ConvertAll(spread, x => LogOdds.Sigmoid(x + centre));
    }

    /// <summary>
    /// The served risks added up, from alarms at 0 until one rings, when the true odds are that multiple of the served ones.
    /// </summary>
    public static double ExpectedEventsToRing(double[] risks, double oddsRatio, Random random)
    {
        var alarms = new SiteAlarms();
        var rings = new List<AlarmRing>();
        var expected = 0.0;
        while (rings.Count == 0)
        {
            var risk = risks[random.Next(risks.Length)];
            expected += risk;
            alarms.Observe(risk, risk, risk, random.NextDouble() < oddsRatio * risk / (1 + ((oddsRatio - 1) * risk)), default, rings);
        }

        return expected;
    }
}
