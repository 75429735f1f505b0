using Dapper;

namespace RevisionGrid.Grains;

/// <param name="Others">The totals less the asking site's share, or null if they are as they were in the round that it named.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Pooled")]
internal sealed record Pooled(long Round, long Definition, double[]? Others);

/// <summary>A model's latest share from each site, and their sum.</summary>
internal sealed class SharePool(Database database, long model)
{
    private readonly Dictionary<long, double[]> shares = [];
    private HashSet<long> unstored = [];
    private double[] totals = [];

    /// <summary>Changes with the totals. It starts at random, so that a round from an earlier activation is not mistaken for this one.</summary>
    public long Round { get; private set; } = Random.Shared.NextInt64(1, long.MaxValue / 2);

    public static double[] Subtract(double[] totals, double[] own) =>
        own.Length == 0 ? totals : [.. totals.Zip(own, (total, mine) => total - mine)];

    public static async Task<SharePool> Load(Database database, long model)
    {
        var pool = new SharePool(database, model);
        var rows = await database.Read(connection =>
            connection.QueryAsync<(long Site, byte[] Share, byte[]? Pooled)>(
                "select id, share, pooled_share from sites where model = @model and share is not null",
                new { model }
            )
        );
        foreach (var (site, share, pooled) in rows)
        {
            pool.Put(site, StoredNumbers.Read(share));
            if (share.AsSpan().SequenceEqual(pooled))
            {
                pool.unstored.Remove(site);
            }
        }

        return pool;
    }

    public void Put(long site, double[] share)
    {
        var old = shares.GetValueOrDefault(site, []);
        if (share.AsSpan().SequenceEqual(old))
        {
            return;
        }

        totals = totals.Length == 0 ? share : [.. Subtract(totals, old).Zip(share, (others, mine) => others + mine)];
        shares[site] = share;
        unstored.Add(site);
        Round++;
    }

    public double[] Others(long site) => Subtract(totals, shares.GetValueOrDefault(site, []));

    /// <summary>Stores the totals with the shares that they contain, for sites to read when they wake.</summary>
    public async Task Store()
    {
        if (unstored.Count == 0)
        {
            return;
        }

        // Summing afresh drops the rounding that replacing shares one by one leaves behind.
        var sum = new double[totals.Length];
        foreach (var share in shares.Values)
        {
            for (var i = 0; i < sum.Length; i++)
            {
                sum[i] += share[i];
            }
        }

        (var sites, unstored, totals) = (unstored, [], sum);
        var rows = sites.Order().Select(site => new { site, share = StoredNumbers.Write(shares[site]) }).ToList();
        try
        {
            await database.Write(async connection =>
            {
                await connection.ExecuteAsync(
                    "update models set totals = @totals where id = @model",
                    new { model, totals = StoredNumbers.Write(sum) }
                );
                await connection.ExecuteAsync("update sites set pooled_share = @share where id = @site", rows);
            });
        }
        catch
        {
            unstored.UnionWith(sites);
            throw;
        }
    }
}
