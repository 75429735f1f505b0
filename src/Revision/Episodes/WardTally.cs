using MathNet.Numerics.Statistics;

namespace RevisionGrid.Revision;

/// <summary>Adds episodes up, one at a time, into ward figures. For the exact median it keeps one number for each event caught.</summary>
internal sealed class WardTally(IReadOnlyList<double> thresholds)
{
    private readonly (Flags Original, Flags Revised, Flags Served)[] flags =
    [
        .. thresholds.Select(threshold => (new Flags(threshold), new Flags(threshold), new Flags(threshold))),
    ];

    private long episodes;
    private long events;
    private long eventsWithoutTime;
    private double patientDays;

    /// <param name="track">One without scores, such as that of an event that matches no case, is left out.</param>
    /// <param name="first">Null if the episode had no event.</param>
    public void Add(EpisodeTrack track, FirstEvent? first)
    {
        if (track.Scores == 0)
        {
            return;
        }

        episodes++;
        events += first is null ? 0 : 1;
        eventsWithoutTime += first is { Time: null } ? 1 : 0;
        var end = first?.Time is { } happened && happened < track.Last ? happened : track.Last;
        patientDays += Math.Max(0, (end - track.First).TotalDays);
        foreach (var (original, revised, served) in flags)
        {
            original.Add(track.Original, first);
            revised.Add(track.Revised, first);
            served.Add(track.Served, first);
        }
    }

    public WardFigures Figures()
    {
        var hidden = SmallCells.Hide(episodes);
        return new()
        {
            Episodes = episodes,
            Events = hidden ? null : events,
            EventsWithoutTime = hidden ? null : eventsWithoutTime,
            PatientDays = hidden ? null : patientDays,
            Thresholds = [.. thresholds.Zip(flags, (threshold, at) => new WardThreshold
                    {
                        Threshold = threshold,
                        Original = at.Original.Figures(hidden, patientDays),
                        Revised = at.Revised.Figures(hidden, patientDays),
                        Served = at.Served.Figures(hidden, patientDays),
                    })],
        };
    }

    private sealed class Flags(double threshold)
    {
        private const string NoneCaught = "No event was caught.";

        private readonly List<double> warningHours = [];
        private long flagged;
        private long caught;

        public void Add(Staircase risks, FirstEvent? first)
        {
            if (risks.FirstAtOrAbove(threshold) is not { } flag || flag >= first?.Time)
            {
                return;
            }

            flagged++;
            caught += first is null ? 0 : 1;
            if (first?.Time is { } happened)
            {
                warningHours.Add((happened - flag).TotalHours);
            }
        }

        public WardFlags Figures(bool fewEpisodes, double patientDays)
        {
            var undefined = new Dictionary<string, string>();
            bool Shown(string figure, string? whyNot) => whyNot is null || !undefined.TryAdd(figure, whyNot);
            string? Small(long count) => fewEpisodes || SmallCells.Hide(count) ? SmallCells.Reason : null;

            var noRatio = Small(caught) ?? (caught == 0 ? NoneCaught : null);
            var noRate = Small(flagged) ?? (patientDays > 0 ? null : "No time passes between an episode's scores.");
            var noMedian = noRatio ?? (warningHours.Count == 0 ? "The events have no times." : Small(warningHours.Count));
            return new()
            {
                StaysFlagged = Shown("staysFlagged", Small(flagged)) ? flagged : null,
                EventsCaught = Shown("eventsCaught", Small(caught)) ? caught : null,
                FlaggedPerEventCaught = Shown("flaggedPerEventCaught", noRatio) ? (double)flagged / caught : null,
                FlaggedPer100PatientDays = Shown("flaggedPer100PatientDays", noRate) ? 100 * flagged / patientDays : null,
                MedianWarningHours = Shown("medianWarningHours", noMedian) ? warningHours.Median() : null,
                Undefined = undefined,
            };
        }
    }
}
