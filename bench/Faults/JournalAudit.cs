using RevisionGrid.EndToEnd.Tests.Cluster;
using RevisionGrid.Grains;

namespace RevisionGrid.Bench.Faults;

/// <summary>Holds a model's journals to what its callers were told.</summary>
internal static class JournalAudit
{
    /// <returns>How many adoptions were checked.</returns>
    public static async Task<int> Check(Database database, Feeds feeds)
    {
        var model = await new ModelCatalog(database).Get(GrainKey.Of(LocalCluster.Tenant).WithModel(feeds.Model));
        var journals = await Task.WhenAll(feeds.Both.Select(site => Read(database, model, site.Name)));
        foreach (var (place, site) in feeds.Both.Index())
        {
            CheckCases(site, journals[place]);
            var modes = journals[place].OfType<ModeChanged>().Select(change => change.Mode).Prepend(SiteMode.Live);
            site.Expect("the changes of mode", Changes(site.Modes), Changes(modes));
            CheckAdoptions(site, journals[place], Shares(model, journals[1 - place]));
        }

        return journals.Sum(entries => entries.OfType<Adopted>().Count());
    }

    private static async Task<List<Entry>> Read(Database database, ModelRecord model, string site)
    {
        var key = model.Key.WithSite(site);
        var row = await database.Read(connection => SiteTable.Find(connection, model, key));
        var rows = new SiteJournal(database, row!.Id, key).After(0);
        return await rows.SelectMany(stored => stored.Entries().Select(item => item.Entry)).ToListAsync();
    }

    private static void CheckCases(SiteFeed site, List<Entry> entries)
    {
        var served = entries.OfType<Predicted>().Select(entry => entry.Case).ToList();
        var outcomes = entries.OfType<OutcomeChanged>().ToLookup(change => change.Id, change => Convert.ToInt32(change.After.Event));
        site.Expect("the journal's number of predictions", site.Cases.Count, served.Count);
        foreach (var ((request, told, _, given), stored) in site.Cases.Zip(served))
        {
            var answer = stored.Answer;
            site.Expect(
                "the journal's answer",
                (request.Id, request.Score, told.Risk, told.Lower, told.Upper, told.Revised, told.Mode),
                (stored.Id, stored.Score, answer.Risk, answer.Lower, answer.Upper, answer.Revised, answer.Mode)
            );
            site.Expect($"the journal's outcomes of {request.Id}", string.Join(' ', given), string.Join(' ', outcomes[request.Id]));
        }
    }

    private static string Changes(IEnumerable<SiteMode> modes)
    {
        var all = modes.ToList();
        return string.Join(' ', all.Where((mode, i) => i == 0 || mode != all[i - 1]));
    }

    private static List<double[]> Shares(ModelRecord model, List<Entry> entries)
    {
        var state = new SiteState(model.Designs, model.Key.WithSite("any"));
        List<double[]> shares = [state.Learner.Share()];
        foreach (var entry in entries)
        {
            state.Apply(entry);
            if (entry is OutcomeChanged or Relearned)
            {
                shares.Add(state.Learner.Share());
            }
        }

        return shares;
    }

    // Verification takes an adoption as given, so it would not notice one made from damaged totals.
    private static void CheckAdoptions(SiteFeed site, List<Entry> entries, List<double[]> shares)
    {
        static bool Matches(double[] adopted, double[] share)
        {
            for (var i = 0; i < adopted.Length; i++)
            {
                if (!(Math.Abs(adopted[i] - share[i]) <= 1e-9))
                {
                    return false;
                }
            }

            return true;
        }

        foreach (var adopted in entries.OfType<Adopted>().Select(entry => entry.Others))
        {
            var isKnown = shares.Exists(share => Matches(adopted, share));
            Assert.True(isKnown, $"{site.Path} adopted a share that the other site never had: {string.Join(' ', adopted)}.");
        }
    }
}
