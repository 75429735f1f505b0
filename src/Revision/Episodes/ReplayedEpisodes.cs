namespace RevisionGrid.Revision;

/// <summary>A replay's figures by episode.</summary>
internal static class ReplayedEpisodes
{
    /// <summary>A replay serves the revised risk. Where no event is reported, an outcome of 1 is an event without a time.</summary>
    public static WardFigures Ward(ReplayResult replay, IReadOnlyList<double> thresholds)
    {
        var (cases, tally) = (replay.Cases, new WardTally(thresholds));
        foreach (var rows in replay.Order.GroupBy(row => cases.Episodes[row]))
        {
            var track = new EpisodeTrack();
            foreach (var row in rows)
            {
                track.Add(cases.Time(row) ?? default, replay.Model.Original(cases.Score(row)), replay.Revised[row], replay.Revised[row]);
            }

            FirstEvent? fromOutcomes = rows.Any(row => cases.Outcome(row) == true) ? new FirstEvent(null) : null;
            var first = replay.Labels.EventOf(rows.First()) ?? fromOutcomes;
            tally.Add(track, first);
        }

        return tally.Figures();
    }
}
