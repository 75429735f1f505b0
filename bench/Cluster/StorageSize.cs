using RevisionGrid.Bench.Speed;

namespace RevisionGrid.Bench.Cluster;

/// <summary>The room that cases take, each with its outcome, a 16-character id and every index.</summary>
internal static class StorageSize
{
    private const int Sites = 100;

    public static async Task<Table> Run(string database, int cases)
    {
        var table = new Table(
            $"MB per million cases, from {cases:N0} at {Sites} sites",
            "cases",
            "SQLite",
            "PostgreSQL",
            "bytes a revision",
            "bytes a month"
        );
        (string Name, Func<Server, Task> Fill)[] feeds =
        [
            ("one at a time", server => Fill(server, cases, 0, 1)),
            ("100 at a time", server => Fill(server, cases, 0, 100)),
            ("one at a time, 10 variables", server => Fill(server, cases, 10, 1)),
            ("hourly scores, one in six counted", server => FillHourly(server, cases)),
        ];
        foreach (var (name, fill) in feeds)
        {
            using var schema = new ScratchSchema(database);
            var sizes = new List<double>();
            foreach (var connection in new[] { null, schema.Connection })
            {
                await using var server = await Server.Start(connection);
                await fill(server);

                // Stopping stores the last summaries and snapshots, and folds SQLite's log into its file.
                await server.Restart(kill: false);
                sizes.Add(
                    connection is null
                        ? server.Folder.GetFiles().Sum(file => file.Length)
                        : schema.Number(
                            "select sum(pg_total_relation_size(oid)) from pg_class where relkind = 'r' "
                                + "and relnamespace = current_schema()::regnamespace"
                        )
                );
            }

            table.Add(
                name,
                sizes[0] / cases,
                sizes[1] / cases,
                schema.Number("select avg(pg_column_size(r.*)) from revisions r"),
                schema.Number("select avg(pg_column_size(s.*)) from summaries s")
            );
        }

        return table;
    }

    private static async Task Fill(Server server, int cases, int variables, int perCommit)
    {
        var (names, random) = (await server.DefineWithNumbers("m", "auto", variables), new Random(1));
        foreach (
            var chunk in Enumerable
                .Range(0, cases)
                .Select(i => (Site: $"Hospital {i % Sites}", Id: HttpLoad.ScatteredId(i)))
                .Chunk(Sites * perCommit)
        )
        {
            await server.Post(
                "models/m/predictions",
                chunk.Select(item => new
                {
                    site = item.Site,
                    id = item.Id,
                    score = 0.02 + (0.3 * random.NextDouble()),
                    values = names.ToDictionary(name => name, _ => random.NextDouble()),
                })
            );
            await server.Post(
                "models/m/outcomes",
                chunk.Select(item => new
                {
                    site = item.Site,
                    id = item.Id,
                    outcome = random.NextDouble() < 0.17 ? 1 : 0,
                })
            );
        }
    }

    /// <summary>Stays of 40 hours, ten at a time at each site. Every window has closed, so each counted score is learned at once.</summary>
    private static async Task FillHourly(Server server, int scores)
    {
        const int Beds = 10 * Sites;
        var (start, random) = (DateTime.UtcNow.AddDays(-3).AddHours(-scores / Beds), new Random(1));
        await server.Define("m", """{"episodes": {"horizonHours": 6}, "outcomeWindowDays": 2, "assumeNoEvent": true}""");
        for (var hour = 0; hour < scores / Beds; hour++)
        {
            await server.Post(
                "models/m/predictions",
                Enumerable
                    .Range(0, Beds)
                    .Select(bed => new
                    {
                        site = $"Hospital {bed % Sites}",
                        id = HttpLoad.ScatteredId((hour * Beds) + bed),
                        episode = HttpLoad.ScatteredId(~((hour / 40 * Beds) + bed)),
                        time = start.AddHours(hour),
                        score = 0.001 + (0.01 * random.NextDouble()),
                    })
            );
        }
    }
}
