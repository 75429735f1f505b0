using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A history's events, which come before its cases. Each waits here for the first score that it concerns.</summary>
internal sealed class PlannedEvents(ModelRecord model)
{
    private readonly EpisodeLabeller<(string Site, string Key)> labeller = new(model.Design);
    private readonly Dictionary<(string Site, string Key), List<(string Site, NewEvent Event)>> waiting = [];

    /// <summary>Those that no score has come for, each with its site as it was spelt.</summary>
    public IEnumerable<(string Site, NewEvent Event)> Unmatched => waiting.Values.SelectMany(events => events);

    public void Add(EventRequest request, DateTime now)
    {
        if (request.Withdrawn)
        {
            throw RevisionGridException.Invalid("withdrawn", "A history has no withdrawn events. Leave it out.");
        }

        var (given, site) = (NewEvent.Check(model.Design, now, request), request.Site ?? CaseTable.DefaultSite);
        var key = (model.Key.WithSite(site).Site!, given.Key);
        labeller.AddEvent(key, given.Time);
        (waiting.GetValueOrDefault(key) ?? (waiting[key] = [])).Add((site, given));
    }

    /// <summary>Refuses a case whose episode's earlier scores would have been labelled without its event.</summary>
    public void Check(string site, NewCase given)
    {
        if (given.Episode is not null && waiting.ContainsKey((site, StoredEpisode.KeyOfCase(given.Id))))
        {
            throw RevisionGridException.Invalid(
                "id",
                "An event names this case by its id. In the history of a model with episodes, give events by episode."
            );
        }
    }

    /// <summary>Labels the next case in order of time, and hands over the events that its site has yet to be told of.</summary>
    public (ScoreLabel Label, IEnumerable<NewEvent> Events) Label(string site, string id, PlannedCase planned, DateTime time)
    {
        if (planned.Episode is null && waiting.Count == 0)
        {
            return (new(planned.Outcome, null), []);
        }

        var key = (site, planned.Episode is null ? StoredEpisode.KeyOfCase(id) : StoredEpisode.KeyOfEpisode(planned.Episode));
        return (
            labeller.Label(key, time, planned.Outcome),
            waiting.Remove(key, out var events) ? events.Select(one => one.Event).Distinct() : []
        );
    }
}
