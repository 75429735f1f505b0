using System.Text;
using Dapper;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests;

/// <summary>Reads and alters a test silo's tables behind its back.</summary>
internal static class StoredData
{
    public static Task<int> Execute(this TestSilo silo, string sql, object? parameters = null) =>
        silo.Services.GetRequiredService<Database>().Write(connection => connection.ExecuteAsync(sql, parameters));

    public static Task<List<T>> Query<T>(this TestSilo silo, string sql, object? parameters = null) =>
        silo.Services.GetRequiredService<Database>().Read(async connection => (await connection.QueryAsync<T>(sql, parameters)).AsList());

    public static async Task<long> SiteId(this TestSilo silo, string model, string site = "north") =>
        (
            await silo.Query<long>(
                "select s.id from sites s join models m on m.id = s.model where model_key = @name and site_key = @site",
                new { name = model.Split('/')[1], site }
            )
        ).Single();

    /// <summary>Flips one bit of the one value that a condition selects. A negative position counts from the end.</summary>
    public static async Task FlipBit(this TestSilo silo, string table, string column, string where, int position = -9)
    {
        var value = Assert
            .Single(
                await silo
                    .Services.GetRequiredService<Database>()
                    .Read(connection => connection.QueryAsync($"select {column} as value from {table} where {where}"))
            )
            .value;
        var bytes = value as byte[] ?? Encoding.UTF8.GetBytes((string)value);
        bytes[position < 0 ? bytes.Length + position : position % bytes.Length] ^= 1;
        await silo.Execute(
            $"update {table} set {column} = @flipped where {where}",
            value is string ? new { flipped = Encoding.UTF8.GetString(bytes) } : (object)new { flipped = bytes }
        );
    }

    /// <summary>Copies these tables, and returns what puts them back as a replica that lagged would have them.</summary>
    public static async Task<Func<Task>> Replica(this TestSilo silo, params string[] tables)
    {
        var copy = $"copy{Guid.NewGuid():n}"[..12];
        await silo.Execute(string.Join(';', tables.Select(table => $"create table {copy}_{table} as select * from {table}")));
        return () =>
            silo.Execute(
                string.Join(';', tables.Select(table => $"delete from {table}; insert into {table} select * from {copy}_{table}"))
            );
    }
}
