using System.Data.Common;
using Dapper;
using Npgsql;

namespace RevisionGrid.Grains;

/// <summary>
/// Copies an embedded database into PostgreSQL in one transaction. Rows keep their ids and bytes, so the hash chains still hold.
/// </summary>
internal static class PostgresMove
{
    /// <summary>Returns how many rows each table had.</summary>
    public static Task<Dictionary<string, long>> Copy(SqliteDatabase from, PostgresDatabase to) =>
        from.Read(source =>
            to.Write(async target =>
            {
                // Reading a large table may keep the server waiting for longer than a silo is allowed to.
                await target.ExecuteAsync(
                    "set local idle_in_transaction_session_timeout = 0; lock table tenants, secrets, silos in exclusive mode"
                );
                if (
                    await target.ExecuteScalarAsync<bool>(
                        "select exists (select from tenants) or exists (select from silos where status <> 6 "
                            + "and alive_at > now() - interval '30 seconds')"
                    )
                )
                {
                    throw RevisionGridException.Conflict(
                        "database",
                        "The PostgreSQL database already has data, or a silo is running on it. Move into a new, empty database."
                    );
                }

                // A silo that was tried on the empty database has left secrets of its own.
                await target.ExecuteAsync("delete from secrets");
                await using var snapshot = ((Microsoft.Data.Sqlite.SqliteConnection)source).BeginTransaction(deferred: true);
                var counts = new Dictionary<string, long>();
                foreach (var table in await Tables(source))
                {
                    counts[table] = await CopyTable(source, (NpgsqlConnection)target, table);
                    await ContinueIds(source, target, table);
                }

                return counts;
            })
        );

    /// <summary>The tables of an embedded database that hold data, and not a description of the schema.</summary>
    public static Task<IEnumerable<string>> Tables(DbConnection source) =>
        source.QueryAsync<string>(
            "select name from sqlite_schema where type = 'table' and name not like 'sqlite%' "
                + $"and name not in ('{Schema.VersionTable}', 'OrleansQuery') order by name"
        );

    private static async Task<long> CopyTable(DbConnection source, NpgsqlConnection target, string table)
    {
        var types = (
            await target.QueryAsync<(string Column, string Type)>(
                "select attname::text, atttypid::regtype::text from pg_attribute "
                    + "where attrelid = @table::regclass and attnum > 0 and not attisdropped",
                new { table }
            )
        ).ToDictionary(column => column.Column, column => column.Type);
        using var rows = source.ExecuteReader($"select * from {table}");
        var columns = Enumerable.Range(0, rows.FieldCount).Select(rows.GetName).ToArray();
        await using var copy = await target.BeginBinaryImportAsync(
            $"copy {table} ({string.Join(", ", columns)}) from stdin (format binary)"
        );
        copy.Timeout = TimeSpan.FromHours(1);
        while (rows.Read())
        {
            await copy.StartRowAsync();
            for (var i = 0; i < columns.Length; i++)
            {
                await (rows.IsDBNull(i) ? copy.WriteNullAsync() : copy.WriteAsync(rows.GetValue(i), types[columns[i]]));
            }
        }

        return (long)await copy.CompleteAsync();
    }

    // SQLite remembers the ids of deleted webhooks and deliveries, which the audit and receivers have seen.
    private static async Task ContinueIds(DbConnection source, DbConnection target, string table)
    {
        if (
            await target.ExecuteScalarAsync<bool>(
                "select exists (select from pg_attribute where attrelid = @table::regclass and attidentity <> '')",
                new { table }
            )
        )
        {
            var used = await source.ExecuteScalarAsync<long>(
                "select coalesce(max(seq), 0) from sqlite_sequence where name = @table",
                new { table }
            );
            await target.ExecuteAsync(
                $"select setval(pg_get_serial_sequence(@table, 'id'), greatest(max(id), @used) + 1, false) from {table}",
                new { table, used }
            );
        }
    }
}
