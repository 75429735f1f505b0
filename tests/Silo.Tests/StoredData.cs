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
}
