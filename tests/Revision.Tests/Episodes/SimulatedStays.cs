using MathNet.Numerics.Distributions;

namespace RevisionGrid.Revision.Tests;

/// <param name="Onset">The stay's event, whenever it falls.</param>
internal sealed record SimulatedScore(string Site, string Episode, DateTime Time, double Score, DateTime? Onset);

internal static class SimulatedStays
{
    /// <summary>
    /// Hourly scores of a model that is right. Each stay has a steady hazard, and its score is the chance of an event within the horizon.
    /// Scoring goes on after the event, as it does on a ward.
    /// </summary>
    public static List<SimulatedScore> Draw(int seed, int stays, int scoresEach, double horizonHours, int sites = 1)
    {
        var random = new Random(seed);
        var scores = new List<SimulatedScore>();
        for (var stay = 0; stay < stays; stay++)
        {
            var admitted = SimulatedCases.Start.AddHours(3 * stay);
            var risk = LogOdds.Sigmoid(Normal.Sample(random, -3.2, 1));
            var hoursToEvent = Exponential.Sample(random, -Math.Log(1 - risk) / horizonHours);
            DateTime? onset = hoursToEvent < scoresEach + horizonHours ? admitted.AddHours(hoursToEvent) : null;
            var (site, episode) = ($"site {stay % sites}", $"stay {stay / sites}");
            scores.AddRange(
                Enumerable.Range(0, scoresEach).Select(h => new SimulatedScore(site, episode, admitted.AddHours(h), risk, onset))
            );
        }

        return scores;
    }

    public static CaseTable WithEvents(this IEnumerable<SimulatedScore> scores)
    {
        var table = new CaseTable(0);
        foreach (var score in scores)
        {
            table.Add(score.Site, score.Time, score.Score, [], null, false, score.Episode);
            if (score.Onset is not null)
            {
                table.AddEvent(table.Count - 1, score.Onset);
            }
        }

        return table;
    }
}
