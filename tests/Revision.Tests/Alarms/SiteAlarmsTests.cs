using static RevisionGrid.Revision.Tests.ReferenceVectors;

namespace RevisionGrid.Revision.Tests;

public sealed class SiteAlarmsTests
{
    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RingsWhereTheReferenceDoes(bool storedAfterEveryOutcome)
    {
        var vectors = Read("alarms.json");
        var alarms = new SiteAlarms();
        var rings = new List<AlarmRing>();
        foreach (var (i, (risk, outcome)) in vectors.GetProperty("risks").Numbers().Zip(vectors.GetProperty("outcomes").Numbers()).Index())
        {
            alarms.Observe(risk, 0.5, 0.5, outcome == 1, Start.AddDays(i + 1), rings);
            alarms = storedAfterEveryOutcome ? StoredAndRead(alarms) : alarms;
        }

        IEnumerable<AlarmRing> Expected(string key, AlertKind kind) =>
            vectors
                .GetProperty(key)
                .EnumerateArray()
                .Select(ring => new AlarmRing(
                    kind,
                    (long)ring.Number("case"),
                    (long)ring.Number("since"),
                    Start.AddDays(ring.Number("since"))
                ));
        Assert.Equal(
            Expected("underPrediction", AlertKind.UnderPrediction)
                .Concat(Expected("overPrediction", AlertKind.OverPrediction))
                .OrderBy(ring => ring.Case),
            rings
        );
    }

    [Fact]
    public void HarmWatchesTheRevisionEvenWhenItIsNotServed()
    {
        var alarms = new SiteAlarms();
        var rings = new List<AlarmRing>();
        for (var i = 1; i <= 10; i++)
        {
            // The revision is the better for five events, and then costs ln 5 an event: the limit of 7 is passed at the fifth of those.
            alarms.Observe(served: 0.99, revised: i <= 5 ? 0.9 : 0.1, locked: 0.5, outcome: true, Start.AddDays(i), rings);
        }

        Assert.Equal([new AlarmRing(AlertKind.Harm, 10, 6, Start.AddDays(6))], rings);
    }

    [Fact]
    public void AServedRiskOfExactlyZeroOrOneStillCounts()
    {
        var alarms = new SiteAlarms();
        var rings = new List<AlarmRing>();
        for (var i = 0; i < 22; i++)
        {
            alarms.Observe(i < 11 ? 0 : 1, 0.5, 0.5, outcome: i < 11, Start, rings);
        }

        Assert.Equal([(AlertKind.UnderPrediction, 11L), (AlertKind.OverPrediction, 22L)], rings.Select(ring => (ring.Kind, ring.Case)));
    }

    private static SiteAlarms StoredAndRead(SiteAlarms alarms)
    {
        using var stream = new MemoryStream();
        alarms.Write(new BinaryWriter(stream));
        stream.Position = 0;
        return SiteAlarms.Read(new BinaryReader(stream));
    }
}
