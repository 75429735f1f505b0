using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <param name="Outcome">What the score would be measured against if it counted, before <c>assumeNoEvent</c>.</param>
/// <param name="Uncounted">Null if the score counts.</param>
internal readonly record struct ScoreLabel(bool? Outcome, Uncounted? Uncounted)
{
    public bool Counts => Uncounted is null;
}

/// <summary>Labels a history's scores in time order, with its events known beforehand. It keeps no score.</summary>
/// <typeparam name="TKey">Tells episodes apart, across sites too. On a model without episodes it tells cases apart.</typeparam>
internal sealed class EpisodeLabeller<TKey>(RevisionModel model)
    where TKey : notnull
{
    private readonly Dictionary<TKey, FirstEvent> events = [];
    private readonly Dictionary<TKey, DateTime> lastChosen = [];

    /// <summary>Call before the first score that the event concerns. Events may come in any order, and twice.</summary>
    /// <exception cref="RevisionGridException">The model takes no events, or needs their times.</exception>
    public void AddEvent(TKey key, DateTime? time)
    {
        model.CheckEvent(time);
        events[key] = FirstEvent.Of(EventOf(key), time);
    }

    public FirstEvent? EventOf(TKey key) => events.TryGetValue(key, out var first) ? first : null;

    /// <param name="time">No earlier than the episode's score before. Rows without times all take the same one.</param>
    /// <param name="outcome">The row's own, which stands unless an event makes it 1.</param>
    public ScoreLabel Label(TKey key, DateTime time, bool? outcome)
    {
        var first = EventOf(key);
        var passedOver = model.HasEpisodes ? Choose(key, time) : null;
        return new(model.Foretells(time, first) ? true : outcome, model.IsAtRisk(time, first) ? passedOver : Uncounted.AfterEvent);
    }

    private Uncounted? Choose(TKey key, DateTime time)
    {
        ref var last = ref CollectionsMarshal.GetValueRefOrAddDefault(lastChosen, key, out var exists);
        var passedOver = model.PassesOver(time, exists ? last : null);
        if (passedOver is null)
        {
            last = time;
        }

        return passedOver;
    }
}
