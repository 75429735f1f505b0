using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>The rows of an events table, and how many of them belong to no case.</summary>
internal sealed record EventCounts(int Read, int Unmatched);

/// <summary>Finds the case of each event while the cases are read, so that their ids need not be kept.</summary>
internal sealed class EventMatch
{
    private readonly EventFile file;
    private readonly bool isImported;
    private readonly RowsByKey byEpisode = new();
    private readonly RowsByKey byId = new();
    private readonly List<FileEvent> unmatched = [];

    /// <param name="isImported">Whether a server will get the events, and can keep those whose scores are still to come.</param>
    public EventMatch(EventFile file, bool isImported)
    {
        (this.file, this.isImported) = (file, isImported);
        foreach (var reported in file.Events)
        {
            (reported.ByEpisode ? byEpisode : byId).Want(reported.Key);
        }
    }

    public EventCounts Counts => new(file.Events.Count, unmatched.Count);

    /// <summary>The unmatched events that belong to one of the history's sites, with its name.</summary>
    public List<FileEvent> Early { get; } = [];

    public IEnumerable<string> Warnings
    {
        get
        {
            if (file.Events.Count == 0)
            {
                yield return $"{file.Table.File.Name} holds no event, so every case without an outcome counts as 0.";
            }

            if (unmatched.Count > 0)
            {
                var share = FormattableString.Invariant($"{unmatched.Count:N0} of the {CellText.Count(file.Events.Count, "event")}");
                var fate = isImported
                    ? $"The server keeps those at a site of the history ({Early.Count}) in case their scores come."
                    : "Such events are left out.";
                yield return $"No case matches {share} in {file.Table.File.Name}: {FileEvent.FirstOf(unmatched)}. {fate}";
            }
        }
    }

    /// <param name="row">The case's row in the table.</param>
    public void Offer(FileCase read, int row)
    {
        byEpisode.Offer(read.Episode, read.Site, row);
        byId.Offer(read.Id, read.Site, row);
    }

    /// <summary>After the last case. An event that names no site belongs to the one site that has its episode or id.</summary>
    public void AddTo(CaseTable cases, bool casesHaveIds)
    {
        if (!casesHaveIds && file.Events.FirstOrDefault(reported => !reported.ByEpisode) is { } byIdOnly)
        {
            throw file.Table.File.Refuse("column", "this event is by id, but the cases have no id column to match it with.", byIdOnly.Line);
        }

        var casesNameNoSite = cases.SiteNames is [CaseTable.DefaultSite];
        foreach (var reported in file.Events)
        {
            bool MayBeAt(string site) => reported.Site is null || casesNameNoSite || Names.Same(site, reported.Site);
            var rows = (reported.ByEpisode ? byEpisode : byId)[reported.Key].FindAll(found => MayBeAt(cases.SiteNames[found.Site]));
            switch (rows)
            {
                case []:
                    unmatched.Add(reported);
                    if (cases.SiteNames.Where(MayBeAt).Take(2).ToList() is [var site])
                    {
                        Early.Add(reported with { Site = site });
                    }

                    break;
                case [var only]:
                    cases.AddEvent(only.Row, reported.Time);
                    break;
                default:
                    var sites = CellText.QuoteAll([.. rows.Select(found => cases.SiteNames[found.Site])], 3);
                    var cause =
                        $"{CellText.Quote(reported.Key)} is at the sites {sites}, and the event names none. Give the events a site.";
                    throw file.Table.File.Refuse("column", cause, reported.Line);
            }
        }

        if (unmatched.Count > 0 && unmatched.Count == file.Events.Count)
        {
            var cause = $"no event matches a case: {FileEvent.FirstOf(unmatched)}. Check that both files spell their ids and sites alike.";
            throw file.Table.File.Refuse("events", cause);
        }
    }

    /// <summary>For each key that an event names, a row that has it at each site.</summary>
    private sealed class RowsByKey
    {
        private readonly Dictionary<string, List<(int Site, int Row)>> rows = [];

        public List<(int Site, int Row)> this[string key] => rows[key];

        public void Want(string key) => rows.TryAdd(key, []);

        public void Offer(ReadOnlySpan<char> key, int site, int row)
        {
            if (rows.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out var found))
            {
                AddIfNew(found, site, row);
            }
        }

        private static void AddIfNew(List<(int Site, int Row)> found, int site, int row)
        {
            if (!found.Exists(other => other.Site == site))
            {
                found.Add((site, row));
            }
        }
    }
}
