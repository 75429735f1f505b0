using System.Globalization;

namespace RevisionGrid.Silo.Tests.Cli;

/// <summary>Simulated stays at two sites that share their episodes' names, scored hourly, with a quarter ending in an event.</summary>
internal static class Stays
{
    public const int Count = 240;
    public const int ScoresEach = 14;
    public const string Spec = """{"episodes": {"horizonHours": 6}, "outcomeWindowDays": 1, "thresholds": [0.1]}""";

    private static readonly DateTime Start = new(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>By stay, and then by hour.</summary>
    public static IReadOnlyList<Score> Scores { get; } = [.. Draw()];

    public static string ScoresCsv => Csv("id,episode,site,time,score", Scores.Select(s => $"{s.Id},{s.Episode},{s.Rest}"));

    public static string EventsCsv => Csv("episode,site,time", Onsets.Select(s => $"{s.Episode},{s.Site},{Text(s.Onset.Value)}"));

    /// <summary>The first score of each stay with an event.</summary>
    public static IEnumerable<Score> Onsets => Scores.Where(s => s is { Hour: 0, Onset: not null });

    public static string Csv(string header, IEnumerable<string> rows) => string.Join('\n', rows.Prepend(header));

    public static string Text(DateTime time) => time.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    private static IEnumerable<Score> Draw()
    {
        var random = new Random(1);
        for (var stay = 0; stay < Count; stay++)
        {
            var admitted = Start.AddHours((5 * stay) + random.Next(5));
            DateTime? onset = random.Next(4) == 0 ? admitted.AddHours(random.Next(6, 17)) : null;
            for (var hour = 0; hour < ScoresEach; hour++)
            {
                var risk = Math.Round(0.01 + (random.NextDouble() * (onset is null ? 0.095 : 0.11)), 4);
                yield return new(stay % 2 == 0 ? "A" : "B", $"e{stay / 2}", hour, admitted.AddHours(hour), risk, onset);
            }
        }
    }

    internal sealed record Score(string Site, string Episode, int Hour, DateTime Time, double Risk, DateTime? Onset)
    {
        public string Id => $"{Episode}-{Hour}";

        public bool IsAtRisk => !(Time >= Onset);

        public bool Counts => Hour % 6 == 0 && IsAtRisk;

        public int Outcome => IsAtRisk && Onset <= Time.AddHours(6) ? 1 : 0;

        /// <summary>The cells site, time and score.</summary>
        public string Rest => FormattableString.Invariant($"{Site},{Text(Time)},{Risk}");
    }
}
