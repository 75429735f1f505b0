using System.Data.Common;

namespace RevisionGrid.Grains;

/// <summary>The next rows of a site's journal, with everything that must be committed with them.</summary>
/// <param name="PreviousHash">Of the row that the stored journal must end with; empty if it must have none.</param>
/// <param name="WakeAt">If set, marks the site's summaries as behind, and says when to wake it should it not catch up by itself.</param>
/// <param name="Extras">Rarer statements: revisions, alerts, proposals and audit entries.</param>
internal sealed record SiteWrite(
    long Site,
    IReadOnlyList<JournalRow> Rows,
    byte[] PreviousHash,
    IReadOnlyList<CaseRow> Cases,
    long? WakeAt,
    IReadOnlyList<Func<DbConnection, Task>> Extras
)
{
    public IReadOnlyList<EpisodeRow> Episodes { get; init; } = [];
}

/// <summary>A case to insert or replace. Times are UTC ticks, here and in every table.</summary>
internal readonly record struct CaseRow(string Id, long Time, long Sequence, long? Due, byte[] Record, string? Episode = null);

/// <summary>An episode to insert or replace.</summary>
internal readonly record struct EpisodeRow(string Key, long Time, long Sequence, byte[] Record);
