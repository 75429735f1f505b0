namespace RevisionGrid.CaseFiles;

/// <summary>A history's events as an import sends them.</summary>
internal static class HistoryEvents
{
    /// <summary>Each once, and in an order that does not depend on the file's. With episodes, a matched one is given by episode.</summary>
    public static EventRequest[] Of(CaseHistory history)
    {
        var cases = history.Cases;
        var matched = cases.Events.Select(reported => new EventRequest
        {
            Site = cases.SiteNames[cases.Site(reported.Row)],
            Episode = cases.Episode(reported.Row),
            Id = cases.HasEpisodes ? null : history.Id(reported.Row),
            Time = reported.Time,
        });
        return
        [
            .. matched
                .Concat(history.EarlyEvents.Select(early => early.Request))
                .Distinct()
                .OrderBy(request => Names.Fold(request.Site!), StringComparer.Ordinal)
                .ThenBy(request => request.Episode, StringComparer.Ordinal)
                .ThenBy(request => request.Id, StringComparer.Ordinal)
                .ThenBy(request => request.Time),
        ];
    }
}
