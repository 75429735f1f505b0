using MathNet.Numerics.Statistics;
using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class WardTallyTests
{
    [Fact]
    public void ATrackIsTheSameInAnyOrderAndKnowsEveryFirstFlag()
    {
        var random = new Random(1);
        for (var run = 0; run < 200; run++)
        {
            var scores = Enumerable
                .Range(0, 30)
                .Select(_ => (Time: Start.AddHours(random.Next(15)), Risk: random.Next(20) / 20.0))
                .ToArray();
            var bytes = Bytes(Track(scores.OrderBy(score => score.Time)));
            var read = EpisodeTrack.Read(new(new MemoryStream(Bytes(Track(scores[..10])))));
            Array.ForEach(scores[10..], score => read.Add(score.Time, score.Risk, score.Risk / 2, 1 - score.Risk));

            Assert.Equal(bytes, Bytes(read));
            Assert.Equal((30, scores.Min(score => score.Time), scores.Max(score => score.Time)), (read.Scores, read.First, read.Last));
            foreach (var threshold in Enumerable.Range(0, 21).Select(step => step / 20.0))
            {
                var first = scores.Where(score => score.Risk >= threshold).Min(score => (DateTime?)score.Time);
                Assert.Equal(first, read.Original.FirstAtOrAbove(threshold));
            }
        }
    }

    [Fact]
    public void ATrackOfMonthsStaysSmall()
    {
        var random = new Random(1);
        Assert.InRange(Bytes(Track(Enumerable.Range(0, 5000).Select(hour => (Start.AddHours(hour), random.NextDouble())))).Length, 1, 1000);
    }

    [Fact]
    public void FiguresAreThoseOfAllScoresBeforeTheEvent()
    {
        var random = new Random(4);
        var scores = SimulatedStays.Draw(5, 400, 40, 6, sites: 2).ConvertAll(s => s with { Score = s.Score * random.NextDouble() });
        var model = Model(""" "outcomeWindowDays": 1, "assumeNoEvent": true, "episodes": {"horizonHours": 6} """);
        var replay = Replay.Run(model, scores.WithEvents());
        var stays = scores.Index().GroupBy(row => (row.Item.Site, row.Item.Episode, row.Item.Onset)).ToArray();
        var days = stays.Sum(stay => Math.Min(39, (stay.Key.Onset - stay.First().Item.Time)?.TotalHours ?? 39) / 24);

        var ward = ReplayedEpisodes.Ward(replay, [0.05]);

        Assert.Equal((400, stays.Count(stay => stay.Key.Onset is not null), 0), (ward.Episodes, ward.Events, ward.EventsWithoutTime));
        Assert.Equal(days, ward.PatientDays!.Value, 1e-6);
        Check(ward.Thresholds[0].Original, replay.Cases.Score);
        Check(ward.Thresholds[0].Revised, row => replay.Revised[row]);

        void Check(WardFlags flags, Func<int, double> risk)
        {
            var firstFlags = stays
                .SelectMany(stay => stay.Where(row => risk(row.Index) >= 0.05 && !(row.Item.Time >= row.Item.Onset)).Take(1))
                .ToArray();
            var hours = firstFlags.Select(row => (row.Item.Onset - row.Item.Time)?.TotalHours).OfType<double>().ToArray();
            Assert.Equal((firstFlags.Length, hours.Length), (flags.StaysFlagged, flags.EventsCaught));
            Assert.Equal((double)firstFlags.Length / hours.Length, flags.FlaggedPerEventCaught);
            Assert.Equal(100 * firstFlags.Length / days, flags.FlaggedPer100PatientDays!.Value, 1e-6);
            Assert.Equal(hours.Median(), flags.MedianWarningHours);
        }
    }

    [Fact]
    public void AFlagAtTheEventIsTooLateAndSmallCellsAreHidden()
    {
        var tally = new WardTally([0.5, 0.2]);
        var track = Track([(Start, 0.2), (Start.AddHours(2), 0.5)]);
        for (var stay = 0; stay < 9; stay++)
        {
            tally.Add(track, new FirstEvent(Start.AddHours(2)));
        }

        Assert.Equal((null, null), (tally.Figures().Events, tally.Figures().Thresholds[0].Original.StaysFlagged));

        tally.Add(track, new FirstEvent(null));
        var (high, low) = (tally.Figures().Thresholds[0].Original, tally.Figures().Thresholds[1].Original);

        Assert.Equal((null, null, null), (high.StaysFlagged, high.EventsCaught, high.FlaggedPer100PatientDays));
        Assert.Equal((10, 10, null), (low.StaysFlagged, low.EventsCaught, low.MedianWarningHours));
        Assert.Equal(SmallCells.Reason, low.Undefined["medianWarningHours"]);
    }

    private static EpisodeTrack Track(IEnumerable<(DateTime Time, double Risk)> scores)
    {
        var track = new EpisodeTrack();
        foreach (var (time, risk) in scores)
        {
            track.Add(time, risk, risk / 2, 1 - risk);
        }

        return track;
    }

    private static byte[] Bytes(EpisodeTrack track)
    {
        using var stream = new MemoryStream();
        track.Write(new BinaryWriter(stream));
        return stream.ToArray();
    }
}
