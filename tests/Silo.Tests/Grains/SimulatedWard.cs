using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>Simulated stays that are scored every hour. One in three has an event, after which scoring goes on for a while.</summary>
internal sealed class SimulatedWard
{
    public SimulatedWard(int seed, int stays, DateTimeOffset start, params string[] sites)
    {
        var random = new Random(seed);
        for (var stay = 0; stay < stays; stay++)
        {
            var (site, episode, admitted, hours) = (
                sites[stay % sites.Length],
                $"stay{stay}",
                start.AddHours(2 * stay),
                random.Next(3, 30)
            );
            PredictionRequest Score(int hour) =>
                new()
                {
                    Site = site,
                    Id = $"{episode}-{hour}",
                    Episode = episode,
                    Time = admitted.AddHours(hour),
                    Score = 0.01 + (random.NextDouble() / 10),
                };
            Scores.AddRange(Enumerable.Range(0, hours).Select(Score));
            if (stay % 3 == 0)
            {
                Events.Add(
                    new()
                    {
                        Site = site,
                        Episode = episode,
                        Time = admitted.AddMinutes(30 * random.Next(0, (2 * hours) + 6)),
                    }
                );
            }
        }

        Scores = [.. Scores.OrderBy(score => score.Time)];
    }

    /// <summary>In order of time.</summary>
    public List<PredictionRequest> Scores { get; } = [];

    public List<EventRequest> Events { get; } = [];

    public ReplayResult Replay(string spec)
    {
        var table = new CaseTable(0);
        Scores.ForEach(score => table.Add(score.Site, score.Time!.Value.UtcDateTime, score.Score, [], null, false, score.Episode));
        Events.ForEach(one => table.AddEvent(Scores.FindIndex(score => score.Episode == one.Episode), one.Time!.Value.UtcDateTime));
        return Revision.Replay.Run(new(SpecJson.Parse(spec)), table);
    }
}
