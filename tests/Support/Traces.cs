using System.Data.Common;
using System.Text;
using Dapper;
using Npgsql;

namespace RevisionGrid.Tests;

internal static class Traces
{
    /// <summary>Whether the text is in any byte of an embedded database's files, or in any row of PostgreSQL's.</summary>
    public static async Task<bool> Hold(string folder, string? postgres, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        if (postgres is null)
        {
            // Another process reads them, since closing a file here would drop this one's locks on the database.
            using var grep = System.Diagnostics.Process.Start("grep", ["-rqaF", "--include=revisiongrid.db*", text, folder]);
            await grep.WaitForExitAsync();
            Assert.InRange(grep.ExitCode, 0, 1);
            return grep.ExitCode == 0;
        }

        await using DbConnection connection = new NpgsqlConnection($"{postgres};Pooling=false");
        foreach (var table in await connection.QueryAsync<string>("select tablename::text from pg_tables where schemaname = 'public'"))
        {
            var sql = $"select exists (select from {table} t where strpos(t::text, @text) > 0 or strpos(t::text, @hex) > 0)";
            if (await connection.ExecuteScalarAsync<bool>(sql, new { text, hex = Convert.ToHexStringLower(bytes) }))
            {
                return true;
            }
        }

        return false;
    }
}
