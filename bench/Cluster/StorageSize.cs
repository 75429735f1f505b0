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
            "variables",
            "cases in each commit",
            "SQLite",
            "PostgreSQL",
            "bytes a revision",
            "bytes a month"
        );
        foreach (var (variables, perCommit) in new[] { (0, 1), (0, 100), (10, 1) })
        {
            using var schema = new ScratchSchema(database);
            var sizes = new List<double>();
            foreach (var connection in new[] { null, schema.Connection })
            {
                await using var server = await Server.Start(connection);
                await Fill(server, cases, variables, perCommit);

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
                variables,
                perCommit,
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
        var (names, random) = (Enumerable.Range(0, variables).Select(i => $"x{i}").ToList(), new Random(1));
        await server.Define(
            "m",
            System.Text.Json.JsonSerializer.Serialize(
                new
                {
                    variables = names.Select(name => new
                    {
                        name,
                        center = 0.5,
                        scale = 0.3,
                    }),
                }
            )
        );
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
}
