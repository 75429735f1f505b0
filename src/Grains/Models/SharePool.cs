using System.Data.Common;
using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <param name="Others">The totals less the asking site's share, or null if they are as they were in the round that it named.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Pooled")]
internal sealed record Pooled(long Round, long Definition, int Version, double[]? Others);

/// <summary>
/// A model's totals, and the share of each site's that they contain. Those shares are in the database, and in memory only as far as they
/// fit. It takes one call at a time, and is thrown away after any failure.
/// </summary>
internal sealed class SharePool(Database database, ModelRecord model, GridOptions options)
{
    private const int NumbersKept = 2_000_000;
    private const int PageRows = 200;

    private readonly Dictionary<long, double[]> kept = [];
    private readonly HashSet<long> unstored = [];
    private double[] totals = [];
    private byte[]? storedTotals;
    private long numbersKept;

    /// <summary>Changes with the totals. It starts at random, so that a round of an earlier pool is not mistaken for one of this.</summary>
    public long Round { get; private set; } = Random.Shared.NextInt64(1, long.MaxValue / 2);

    /// <summary>Of the model. Shares of two versions mean different things, and are never added up.</summary>
    public int Version => model.Version;

    public (long Id, long Definition) Definition => (model.Id, model.Definition);

    private Method Method => model.Design.Method;

    /// <summary>
    /// What a site that is waking adopts, without calling the model's grain. Null if that is damaged, or of another version.
    /// </summary>
    public static async Task<double[]?> StoredOthers(DbConnection connection, ModelRecord model, GrainKey site, int version)
    {
        var row = await connection.QuerySingleAsync<(byte[]? Totals, byte[]? Own, int Version)>(
            "select totals, pooled_share, m.spec_version from models m "
                + "left join sites s on s.model = m.id and s.site_key = @Site where m.id = @Id",
            new { model.Id, site.Site }
        );
        return (StoredNumbers.TryRead(row.Totals), StoredNumbers.TryRead(row.Own)) switch
        {
            _ when row.Version != version => null,
            ([], _) => [],
            ({ } totals, { } own) => model.Designs[version].Method.Others(totals, own),
            _ => null,
        };
    }

    /// <summary>Adds the totals up afresh, which drops the rounding that replacing shares one by one leaves behind.</summary>
    public static async Task<SharePool> Load(Database database, ModelRecord model, GridOptions options)
    {
        var pool = new SharePool(database, model, options)
        {
            storedTotals = await database.Read(connection =>
                connection.QuerySingleAsync<byte[]?>("select totals from models where id = @Id", new { model.Id })
            ),
        };
        await foreach (
            var (site, stored) in pool.Shares(
                "pooled_share",
                "pooled_share is not null and (select spec_version from models where id = @Id) = @Version"
            )
        )
        {
            // A damaged share is left out until its site gives it again.
            var share = StoredNumbers.TryRead(stored);
            pool.Replace([], share ?? []);
            pool.Keep(site, share ?? [], isStored: share is not null);
        }

        // Sites store their own shares too, and a crash may have kept those from the pool.
        await foreach (
            var (site, stored) in pool.Shares(
                "share",
                "spec_version = @Version and retired_at is null and share is not null and (pooled_share is null or pooled_share <> share)"
            )
        )
        {
            await (StoredNumbers.TryRead(stored) is { } share ? pool.Put(site, share) : Task.CompletedTask);
        }

        await foreach (var (site, _) in pool.Shares("pooled_share", "retired_at is not null and pooled_share is not null"))
        {
            await pool.Put(site, []);
        }

        var isStored = pool.unstored.Count == 0 && StoredNumbers.TryRead(pool.storedTotals)?.Length == pool.totals.Length;
        await (isStored ? Task.CompletedTask : pool.Write());
        return pool;
    }

    public async Task Put(long site, double[] share)
    {
        var old = await ShareOf(site);
        if (!share.AsSpan().SequenceEqual(old))
        {
            Replace(old, share);
            Keep(site, share, isStored: false);
            Round++;

            // A write locks its sites' rows. A long one would hold up their cases, and other tenants' in the same commit.
            await (unstored.Count >= PageRows || numbersKept > 2 * NumbersKept ? Write(isWhole: false) : Task.CompletedTask);
        }
    }

    public async Task<double[]> Others(long site) => totals.Length == 0 ? [] : Method.Others(totals, await ShareOf(site));

    /// <summary>Stores the totals with the shares that they contain, for sites to read when they wake.</summary>
    public Task Store() => unstored.Count == 0 ? Task.CompletedTask : Write();

    private void Replace(double[] old, double[] share)
    {
        if (totals.Length > 0 || share.Length > 0)
        {
            totals = Method.Replace(totals, old, share);
        }
    }

    private void Keep(long site, double[] share, bool isStored)
    {
        if (!isStored || numbersKept < NumbersKept)
        {
            numbersKept += share.Length - kept.GetValueOrDefault(site, []).Length;
            kept[site] = share;
        }

        if (!isStored)
        {
            unstored.Add(site);
        }
    }

    private async Task<double[]> ShareOf(long site)
    {
        if (!kept.TryGetValue(site, out var share))
        {
            const string Sql = "select pooled_share from sites where id = @site";
            share = StoredNumbers.Read(await database.Read(connection => connection.QuerySingleOrDefaultAsync<byte[]>(Sql, new { site })));
            Keep(site, share, isStored: true);
        }

        return share;
    }

    /// <param name="isWhole">False while more shares are known to be coming.</param>
    private async Task Write(bool isWhole = true)
    {
        var rows = unstored
            .Order()
            .Select(site => new { site, share = kept[site] is [] ? null : StoredNumbers.Write(kept[site]) })
            .ToList();
        var (written, tide) = (StoredNumbers.Write(totals), Method.TideOf(totals));
        await database.Write(async connection =>
        {
            // Totals that are not as this pool left them were written by another activation, rewound or damaged.
            const string Sql =
                "update models set totals = @written where id = @Id and spec_version = @Version and coalesce(totals, @none) = @before";
            byte[] none = [0];
            if (
                await connection.ExecuteAsync(
                    Sql,
                    new
                    {
                        model.Id,
                        model.Version,
                        written,
                        none,
                        before = storedTotals ?? none,
                    }
                ) == 0
            )
            {
                throw new InvalidDataException("The model's stored totals have changed, and will be added up again.");
            }

            await connection.ExecuteAsync("update sites set pooled_share = @share where id = @site", rows);
            await (isWhole ? NetworkAlerts.Look(connection, model, tide, options.Now) : Task.CompletedTask);
        });
        storedTotals = written;
        unstored.Clear();
        if (numbersKept > NumbersKept)
        {
            kept.Clear();
            numbersKept = 0;
        }
    }

    private async IAsyncEnumerable<(long Site, byte[] Stored)> Shares(string column, string condition)
    {
        var sql = $"select id, {column} from sites where model = @Id and id > @after and {condition} order by id limit @PageRows";
        Task<List<(long Site, byte[] Stored)>> Page(long after) =>
            database.Read(async connection =>
                (
                    await connection.QueryAsync<(long, byte[])>(
                        sql,
                        new
                        {
                            model.Id,
                            model.Version,
                            after,
                            PageRows,
                        }
                    )
                ).AsList()
            );

        for (var after = 0L; await Page(after) is [.., var last] page; after = last.Site)
        {
            foreach (var row in page)
            {
                yield return row;
            }
        }
    }
}
