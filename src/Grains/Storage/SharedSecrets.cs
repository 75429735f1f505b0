using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Secrets that every silo on a database must share, such as the keys that protect sign-in cookies.</summary>
internal sealed class SharedSecrets(Database database)
{
    public Task<IReadOnlyList<string>> List(string kind) =>
        database.Read<IReadOnlyList<string>>(async connection =>
            [.. await connection.QueryAsync<string>("select value from secrets where kind = @kind order by name", new { kind })]
        );

    /// <summary>Keeps the first value given for a name.</summary>
    public Task Add(string kind, string name, string value) =>
        database.Write(connection =>
            connection.ExecuteAsync(
                "insert into secrets (kind, name, value) values (@kind, @name, @value) on conflict do nothing",
                new
                {
                    kind,
                    name,
                    value,
                }
            )
        );
}
