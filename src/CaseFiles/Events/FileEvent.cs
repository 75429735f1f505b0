namespace RevisionGrid.CaseFiles;

/// <param name="Site">Null if neither the row nor the user names one.</param>
/// <param name="Key">The episode, or else the case's id.</param>
internal sealed record FileEvent(int Line, string? Site, string Key, bool ByEpisode, DateTime? Time)
{
    private const int Shown = 5;

    public EventRequest Request =>
        new()
        {
            Site = Site,
            Episode = ByEpisode ? Key : null,
            Id = ByEpisode ? null : Key,
            Time = Time,
        };

    /// <summary>The first few, as a message lists them.</summary>
    public static string FirstOf(IReadOnlyList<FileEvent> events)
    {
        static string At(string? site) => site is null ? "" : $" at {CellText.Quote(site)}";
        var shown = events.Take(Shown).Select(each => $"{CellText.Quote(each.Key)}{At(each.Site)} (row {each.Line})");
        return string.Join(", ", shown) + (events.Count > Shown ? " and others" : "");
    }
}
