using System.Data.Common;
using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A site's stored revisions. One that fails its checksum is rebuilt from the journal before anyone sees it.</summary>
internal static class RevisionTable
{
    /// <summary>Copies the learner now, and returns the statement that stores the copy.</summary>
    public static Func<DbConnection, Task> Insert(long site, RevisionCut cut, SiteState state)
    {
        var learner = state.Learner;
        var described = Describe(cut, learner) with { Version = state.Version };
        var row = new
        {
            site,
            cut.Revision,
            cut.Time.Ticks,
            month = MonthSummary.MonthOf(cut.Time),
            intercept = described.Coefficients[0].Mean,
            slope = described.Coefficients[1].Mean,
            learner = StoredNumbers.Write(learner.Save(), cut.Revision),
            document = Checksum.Add(Document.Write(described), cut.Revision),
        };
        return connection =>
            connection.ExecuteAsync(
                """
                insert into revisions (site, revision, time, month, intercept, slope, document, learner)
                values (@site, @Revision, @Ticks, @month, @intercept, @slope, @document, @learner)
                on conflict (site, revision) do update set time = excluded.time, month = excluded.month, intercept = excluded.intercept,
                    slope = excluded.slope, document = excluded.document, learner = excluded.learner
                """,
                row
            );
    }

    /// <summary>Returns the statement that lists a change of mode where the charts can find it.</summary>
    public static Func<DbConnection, Task> Insert(long site, long sequence, ModeChanged change)
    {
        var revision = change.Mode is SiteMode.Frozen ? change.Revision : (int?)null;
        return connection =>
            connection.ExecuteAsync(
                "insert into mode_changes (site, sequence, time, mode, revision) values (@site, @sequence, @Ticks, @mode, @revision)",
                new
                {
                    site,
                    sequence,
                    change.Time.Ticks,
                    mode = ContractJson.Name(change.Mode),
                    revision,
                }
            );
    }

    /// <summary>A revision that the journal has.</summary>
    public static async Task<(double[] Learner, StoredRevision Described)> Get(SiteJournal journal, Designs designs, int revision)
    {
        if (await Find(journal, revision) is { } stored)
        {
            return stored;
        }

        await Rebuild(journal, designs);
        return await Find(journal, revision)
            ?? throw RevisionGridException.NotFound("revision", $"Revision {revision} was damaged, and its cases have been removed.");
    }

    /// <summary>Null if the revision is missing or damaged.</summary>
    public static async Task<(double[] Learner, StoredRevision Described)?> Find(SiteJournal journal, int revision)
    {
        var row = await journal.Database.Read(connection =>
            connection.QuerySingleOrDefaultAsync<(byte[]? Learner, string Document, long Time, double Intercept, double Slope)>(
                "select learner, document, time, intercept, slope from revisions where site = @Site and revision = @revision",
                new { journal.Site, revision }
            )
        );
        if (
            row.Learner is null
            || StoredNumbers.TryRead(row.Learner, revision) is not { } learner
            || TryRead(row.Document, revision) is not { } described
        )
        {
            return null;
        }

        var isFiledRight =
            (described.Time.UtcTicks, described.Coefficients[0].Mean, described.Coefficients[1].Mean)
            == (row.Time, row.Intercept, row.Slope);
        return isFiledRight ? (learner, described) : null;
    }

    public static async Task<Page<StoredRevision>> List(SiteJournal journal, Designs designs, long? before, int limit)
    {
        var parameters = new
        {
            journal.Site,
            before = before ?? long.MaxValue,
            rows = Paging.Rows(limit),
        };
        var revisions = await Read();
        if (revisions.Contains(null))
        {
            await Rebuild(journal, designs);
            revisions = await Read();
        }

        return Paging.Of(revisions.OfType<StoredRevision>(), limit, revision => revision.Revision);

        async Task<List<StoredRevision?>> Read()
        {
            const string Sql =
                "select revision, document from revisions where site = @Site and revision < @before order by revision desc limit @rows";
            var rows = await journal.Database.Read(connection => connection.QueryAsync<(long Revision, string Document)>(Sql, parameters));
            return [.. rows.Select(row => TryRead(row.Document, row.Revision))];
        }
    }

    /// <summary>Writes every revision again as the journal gives it. A revision never changes, so the site may serve meanwhile.</summary>
    /// <returns>The number of the last.</returns>
    public static async Task<int> Rebuild(SiteJournal journal, Designs designs)
    {
        var state = new SiteState(designs, journal.Key);
        await foreach (var row in journal.After(0))
        {
            foreach (var (_, entry) in row.Entries())
            {
                state.Apply(entry);
                if (entry is RevisionCut cut && !state.IsOffRecord)
                {
                    await journal.Database.Write(Insert(journal.Site, cut, state));
                }
                else if (entry is RevisionCut { Revision: var lost } && await Find(journal, lost) is null)
                {
                    // The cases that it was learned from have been removed.
                    await journal.Database.Write(connection =>
                        connection.ExecuteAsync("delete from revisions where site = @Site and revision = @lost", new { journal.Site, lost })
                    );
                }
            }
        }

        return state.LastCut.Revision;
    }

    public static Task RemoveAfter(SiteJournal journal, int last) =>
        journal.Database.Write(connection =>
            connection.ExecuteAsync("delete from revisions where site = @Site and revision > @last", new { journal.Site, last })
        );

    private static StoredRevision? TryRead(string document, long revision) =>
        Damage.Unless(document, text => Document.Read<StoredRevision>(Checksum.Remove(text, revision)));

    private static StoredRevision Describe(RevisionCut cut, SiteLearner learner) =>
        new()
        {
            Revision = cut.Revision,
            Time = cut.Time,
            Learned = learner.Learned,
            Coefficients = learner.Coefficients(),
            ShiftChance = learner.ShiftChance,
            ExpertWeights = learner.ExpertWeights,
        };
}
