using Dapper;
using Npgsql;

namespace RevisionGrid.Grains;

/// <summary>A silo needs each connection to keep one server session, which holds its settings and prepared statements.</summary>
internal static class PostgresSessions
{
    /// <summary>
    /// Whether a pooler such as PgBouncer stands between. One that shares sessions is refused, before anything is left in them.
    /// </summary>
    public static bool CheckPooler(NpgsqlConnection connection, string unpooled)
    {
        // A pooler makes up the process id that it announces.
        var own = Backend(connection);
        if (own == connection.ProcessID)
        {
            return false;
        }

        // A shared session shows as the same backend for two clients, or as another one for the same client.
        using var second = new NpgsqlConnection(unpooled);
        second.Open();
        var other = Backend(second);
        if (other == own || Enumerable.Range(0, 4).Any(_ => Backend(connection) != own || Backend(second) != other))
        {
            throw RevisionGridException.Invalid(
                "database",
                "--database leads to a pooler in transaction or statement mode, which loses a connection's settings and prepared "
                    + "statements. Use session mode (PgBouncer's pool_mode = session), or connect to PostgreSQL directly."
            );
        }

        return true;
    }

    /// <summary>A pool whose connections set these once open. PgBouncer refuses or drops settings that are sent while connecting.</summary>
    public static NpgsqlDataSource Pool(string connectionString, string[] settings)
    {
        var statements = string.Join(';', settings.Select(setting => $"set {setting.Replace("=", "='")}'"));
        return new NpgsqlDataSourceBuilder(connectionString)
            .UsePhysicalConnectionInitializer(opened => opened.Execute(statements), opened => opened.ExecuteAsync(statements))
            .Build();
    }

    private static int Backend(NpgsqlConnection connection) => connection.ExecuteScalar<int>("select pg_backend_pid()");
}
