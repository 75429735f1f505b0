using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Charts;

/// <summary>One stay's risks over time.</summary>
internal static class StayChart
{
    public const int MostScores = 3000;

    public static Chart Of(EpisodeDetails stay, IReadOnlyList<double> thresholds)
    {
        var scores = stay.Scores.TakeLast(MostScores).ToList();
        double Hours(DateTimeOffset time) => (time - stay.Scores[0].Time).TotalHours;
        Point[] Points(IEnumerable<CaseDetails> some, Func<CaseDetails, double> risk) =>
            [.. some.Select(score => new Point(Hours(score.Time), risk(score), Label: Wording.Moment(score.Time)))];

        var events = stay.Events.Where(reported => !reported.Withdrawn).Select(reported => reported.Time).OfType<DateTimeOffset>();
        Mark[] marks = scores.Count == 0 ? [] : [.. events.Select(time => new EventMark(Hours(time), time))];
        double[] span = [.. scores.Select(score => Hours(score.Time)), .. marks.Select(mark => mark.Position)];
        Trace[] traces =
        [
            new("Original", Ink.Original, Shape.Dots, Points(scores, score => score.Original)),
            new("Served", Ink.Revised, Shape.Dots, Points(scores, score => score.Risk)),
            new("Counted", Ink.Served, Shape.Rings, Points(scores.Where(score => score.Counted), score => score.Risk)),
            .. thresholds.Select((threshold, i) => TrendCharts.Level(threshold, span, i == 0 ? "Threshold" : null)),
        ];
        return new("The stay's risks over time", new("Hours since the first score", Unit.Count), new("Risk", Unit.Percent, 0), traces)
        {
            Marks = marks,
            WhyEmpty = "No score of this stay has come. Its event is kept until one does.",
        };
    }
}
