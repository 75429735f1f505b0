using RevisionGrid.Revision;
using RevisionGrid.Revision.Tests;

namespace RevisionGrid.Bench.Guards;

/// <summary>How soon the feed guards find each accident, and how often they speak for nothing, at simulated sites.</summary>
internal sealed class GuardTables(TextWriter output, int seeds)
{
    private const int PastCases = 2000;
    private const int LongestWait = 20_000;

    // The tests use the seeds below this.
    private const int FirstSeed = 1000;

    private static readonly double[] Rates = [0.01, 0.03, 0.1, 0.2, 0.4];

    private delegate FeedCase Change(SimulatedFeed feed, FeedCase item);

    public void Accidents()
    {
        output.WriteLine(
            "| accident | cases to find it: median | 95th percentile | found | held | start named, cases early: median (least) |"
        );
        output.WriteLine("|---|---:|---:|---:|---:|---:|");
        Change stuck = (_, item) => item with { Outcome = true };
        Change inverted = (_, item) => item with { Outcome = !item.Outcome };
        Change divided = (_, item) => item with { Score = item.Score / 100 };
        Change constant = (_, item) => item with { Score = 0.1 };
        Accident("outcomes all 1", stuck);
        Accident("… at 40% events", stuck, rate: 0.4);
        Accident("… after 300 cases", stuck, past: 300);
        Accident("… from the first case", stuck, past: 0);
        Accident("… with a third never reported", stuck, unreported: 1 / 3.0);
        Accident("… in nightly files of 2,000", stuck, perDay: 2000, order: FeedOrder.Nightly);
        Accident("outcomes all 0", (_, item) => item with { Outcome = false });
        Accident("… at 1% events", (_, item) => item with { Outcome = false }, rate: 0.01);
        Accident("outcomes inverted", inverted);
        Accident("… at 40% events", inverted, rate: 0.4);
        Accident("scores all 0.999", (_, item) => item with { Score = 0.999 });
        Accident("scores all 0", (_, item) => item with { Score = 0 });
        Accident("scores all 0.1", constant);
        Accident("… in files of 2,000 sorted by score", constant, perDay: 2000, order: FeedOrder.ByScore);
        Accident("scores divided by 100", divided);
        Accident("… in files of 2,000 sorted by score", divided, perDay: 2000, order: FeedOrder.ByScore);
        Accident("scores divided by 10", (_, item) => item with { Score = item.Score / 10 });
        Accident("scores times 100, at 0.3% events", (_, item) => item with { Score = Math.Min(100 * item.Score, 1) }, rate: 0.003);
        Accident("1 − score", (_, item) => item with { Score = 1 - item.Score });
        Accident("probabilities read as log-odds", (_, item) => item with { Score = LogOdds.Sigmoid(item.Score) });
        Accident("scores' log-odds 1.4 lower", (_, item) => item with { Score = LogOdds.Sigmoid(item.Logit - 1.4) });
        Accident("scores' log-odds 0.7 higher", (_, item) => item with { Score = LogOdds.Sigmoid(item.Logit + 0.7) });
        Accident("a variable one deviation higher", (_, item) => item with { Age = item.Age + 15 });
        Accident("a variable missing in a fifth of cases", (_, item) => item.Luck > 0.8 ? item with { Age = double.NaN } : item);
        Accident("scores of the wrong patients", (feed, item) => feed.Shuffled(item));
        Accident("… at 3% events", (feed, item) => feed.Shuffled(item), rate: 0.03);
        output.WriteLine();
    }

    public void HealthyFeeds()
    {
        output.WriteLine("| healthy feed | sites | held | other findings |\n|---|---:|---:|---:|");
        Healthy("odds triple", [20], FeedOrder.AtOnce, odds: 3);
        Healthy("odds fall to a third", [20], FeedOrder.AtOnce, odds: 1 / 3.0);
        Healthy("five distinct scores", [20], FeedOrder.AtOnce, coarse: true);
        double[] files = [20, 200, 2000];
        Healthy("each day's events first", files, FeedOrder.EventsFirst);
        Healthy("each day's non-events first", files, FeedOrder.NonEventsFirst);
        Healthy("files sorted by score", files, FeedOrder.ByScore);
        Healthy("files sorted by ward", files, FeedOrder.ByWard);
        Healthy("five distinct scores, sorted", files, FeedOrder.ByScore, coarse: true);
        output.WriteLine();
    }

    public void SteadySites()
    {
        output.WriteLine("| cases | site-years | holds | alerts |\n|---|---:|---:|---:|");
        Steady("1 a week", 1 / 7.0, 10 * seeds);
        Steady("1 a day", 1, 2 * seeds);
        Steady("20 a day", 20, seeds);
        Steady("1,000 a day", 1000, Math.Max(seeds / 20, 1));
    }

    private void Accident(
        string name,
        Change change,
        double rate = 0.1,
        int past = PastCases,
        double perDay = 20,
        FeedOrder order = FeedOrder.AtOnce,
        double unreported = 0
    )
    {
        var found = new List<(int Cases, bool Held, double Early)>();
        for (var seed = FirstSeed; seed < FirstSeed + seeds; seed++)
        {
            var feed = new SimulatedFeed(seed, rate, perDay) { Order = order, Unreported = unreported };
            feed.Send(past == 0 ? 0 : Math.Max(past, 5 * (int)perDay));
            feed.Findings.Clear();
            var start = feed.Now;
            if (feed.Send(LongestWait, item => change(feed, item), untilFound: true) is { } cases)
            {
                var first = feed.Findings[0];

                // A hold may follow an alert.
                feed.Send(first.Hold ? 0 : 200 - cases, item => change(feed, item));
                found.Add((cases, feed.Findings.Any(finding => finding.Hold), Math.Round((start - first.Since).TotalDays * perDay)));
            }
        }

        double[] waits = [.. found.Select(site => (double)site.Cases).Order()];
        double[] early = [.. found.Select(site => site.Early).Order()];
        output.WriteLine(
            $"| {name} | {At(waits, 0.5)} | {At(waits, 0.95)} | {found.Count} | {found.Count(site => site.Held)} "
                + $"| {At(early, 0.5)} ({At(early, 0)}) |"
        );
    }

    /// <summary>The order changes after the past at half of the sites, and is there from the first day at the rest.</summary>
    private void Healthy(string name, double[] volumes, FeedOrder order, double odds = 1, bool coarse = false)
    {
        var (sites, held, other) = (0, 0, 0);
        foreach (var (rate, perDay) in Rates.SelectMany(rate => volumes.Select(perDay => (rate, perDay))))
        {
            for (var seed = 0; seed < (volumes.Length == 1 ? seeds : Math.Max(seeds / 5, 2)); seed++)
            {
                var feed = new SimulatedFeed(FirstSeed + sites++, rate, perDay) { Order = seed % 2 == 0 ? order : FeedOrder.AtOnce };
                feed.Send(Math.Max(seed % 4 < 2 ? PastCases : 300, 4 * (int)perDay), coarse ? feed.Coarse : null);
                feed.Order = order;
                feed.Send(Math.Max(2 * PastCases, 10 * (int)perDay), item => (coarse ? feed.Coarse(item) : item).WithOdds(odds));
                held += feed.Findings.Any(finding => finding.Hold) ? 1 : 0;
                other += feed.Findings.Count(finding => !finding.Hold);
            }
        }

        output.WriteLine($"| {name} | {sites:N0} | {held} | {other} |");
    }

    private void Steady(string name, double perDay, int sites)
    {
        var findings = new List<FeedFinding>();
        for (var site = 0; site < sites; site++)
        {
            var feed = new SimulatedFeed(FirstSeed + site, Rates[site % Rates.Length], perDay);
            feed.Send((int)(3650 * perDay));
            findings.AddRange(feed.Findings);
        }

        output.WriteLine($"| {name} | {10 * sites:N0} | {findings.Count(found => found.Hold)} | {findings.Count(found => !found.Hold)} |");
    }

    private static string At(double[] sorted, double share) =>
        sorted.Length == 0 ? "" : Experiments.Interval.Number(sorted[(int)Math.Round(share * (sorted.Length - 1))], 0);
}
