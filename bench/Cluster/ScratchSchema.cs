using Dapper;
using Npgsql;
using RevisionGrid.Grains;

namespace RevisionGrid.Bench.Cluster;

/// <summary>An empty schema in the given PostgreSQL database, so that a measurement starts from nothing and leaves nothing.</summary>
internal sealed class ScratchSchema : IDisposable
{
    private readonly string name = $"bench_{Guid.NewGuid():n}";
    private readonly NpgsqlConnection connection;

    public ScratchSchema(string database)
    {
        Connection = new NpgsqlConnectionStringBuilder(PostgresAddress.Parse(database).Pool("bench", 0))
        {
            SearchPath = name,
            MaxPoolSize = 12,
        }.ConnectionString;
        connection = new NpgsqlConnection(Connection);
        connection.Execute($"create schema {name}");
    }

    public string Connection { get; }

    public double Number(string sql) => connection.ExecuteScalar<double>(sql);

    public void Dispose()
    {
        connection.Execute($"drop schema {name} cascade");
        connection.Dispose();
    }
}
