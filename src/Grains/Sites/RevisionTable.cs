using System.Data.Common;
using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

internal static class RevisionTable
{
    /// <summary>Copies the learner now, and returns the statement that stores the copy.</summary>
    public static Func<DbConnection, Task> Insert(long site, RevisionCut cut, SiteLearner learner)
    {
        var coefficients = learner.Coefficients();
        var row = new
        {
            site,
            cut.Revision,
            cut.Time.Ticks,
            month = MonthSummary.MonthOf(cut.Time),
            intercept = coefficients[0].Mean,
            slope = coefficients[1].Mean,
            learner = StoredNumbers.Write(learner.Save()),
            document = Document.Write(
                new StoredRevision
                {
                    Revision = cut.Revision,
                    Time = cut.Time,
                    Learned = learner.Learned,
                    Coefficients = coefficients,
                    ShiftChance = learner.ShiftChance,
                    ExpertWeights = learner.ExpertWeights,
                }
            ),
        };
        return connection =>
            connection.ExecuteAsync(
                """
                insert into revisions (site, revision, time, month, intercept, slope, document, learner)
                values (@site, @Revision, @Ticks, @month, @intercept, @slope, @document, @learner)
                """,
                row
            );
    }

    /// <summary>Returns the statement that lists a change of mode where the charts can find it.</summary>
    public static Func<DbConnection, Task> Insert(long site, long sequence, ModeChanged change) =>
        connection =>
            connection.ExecuteAsync(
                "insert into mode_changes (site, sequence, time, mode, revision) values (@site, @sequence, @Ticks, @mode, @revision)",
                new
                {
                    site,
                    sequence,
                    change.Time.Ticks,
                    mode = ContractJson.Name(change.Mode),
                    revision = change.Mode is SiteMode.Frozen ? change.Revision : (int?)null,
                }
            );

    public static Task<double[]?> Learner(Database database, long site, int revision) =>
        database.Read(async connection =>
            await connection.QuerySingleOrDefaultAsync<byte[]>(
                "select learner from revisions where site = @site and revision = @revision",
                new { site, revision }
            )
                is { } bytes
                ? StoredNumbers.Read(bytes)
                : null
        );

    public static Task<Page<StoredRevision>> List(Database database, long site, long? before, int limit) =>
        database.Read(async connection =>
            Paging.Of(
                (
                    await connection.QueryAsync<string>(
                        "select document from revisions where site = @site and revision < @before order by revision desc limit @rows",
                        new
                        {
                            site,
                            before = before ?? long.MaxValue,
                            rows = Paging.Rows(limit),
                        }
                    )
                ).Select(Document.Read<StoredRevision>),
                limit,
                revision => revision.Revision
            )
        );
}
