namespace RevisionGrid.Revision.Tests;

public class FeedGuardsTests
{
    private static readonly RevisionModel Model = new(SpecJson.Parse(SimulatedFeed.Spec));

    [Fact]
    public void GuardsThatAreStoredAndReadAtEveryStepFindTheSame()
    {
        var (kept, stored) = (new SimulatedFeed(1), new SimulatedFeed(1));
        Func<FeedCase, FeedCase>[] story =
        [
            item => item,
            item => item with { Outcome = true },
            item => item with { Age = double.NaN },
            item => item with { Score = item.Score / 100, Age = double.NaN },
        ];
        foreach (var change in story)
        {
            kept.Send(700, change);
            for (var step = 0; step < 100; step++)
            {
                stored.Send(7, change);
                var bytes = Bytes(stored.Guards);
                stored.Guards = new FeedGuards(Model);
                stored.Guards.Read(new BinaryReader(new MemoryStream(bytes)));
            }
        }

        Assert.Equal([FeedSymptom.OnlyEvents, FeedSymptom.MissingShareMoved, FeedSymptom.WrongScale], kept.Findings.Select(f => f.Symptom));
        Assert.Equal(kept.Findings, stored.Findings);
        Assert.Equal(Bytes(kept.Guards), Bytes(stored.Guards));
    }

    [Fact]
    public void TheLayoutHasAFixedSizeAndALaterOneIsRefused()
    {
        var feed = new SimulatedFeed(2);
        feed.Send(3000);
        var bytes = Bytes(feed.Guards);

        // Another size is another layout, and needs a new number.
        Assert.Equal((1, 7221), (bytes[0], bytes.Length));
        Assert.Throws<EndOfStreamException>(() => new FeedGuards(Model).Read(new BinaryReader(new MemoryStream(bytes[..^1]))));
        bytes[0]++;
        Assert.Throws<InvalidDataException>(() => new FeedGuards(Model).Read(new BinaryReader(new MemoryStream(bytes))));
    }

    [Fact]
    public void ACaseAllocatesNothing()
    {
        var (guards, findings, random) = (new FeedGuards(Model), new List<FeedFinding>(), new Random(3));
        var allocated = 0L;
        for (var i = 0; i < 4000; i++)
        {
            var (risk, time) = (random.NextDouble() / 4, SimulatedCases.Start.AddHours(i));
            var before = GC.GetAllocatedBytesForCurrentThread();
            guards.ObserveScore(risk, [random.Next(100), random.Next(3)], time, findings);
            guards.ObserveOutcome(new(risk, risk, risk, risk), random.NextDouble() < risk, time, findings);
            allocated += i < 2000 ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
    }

    private static byte[] Bytes(FeedGuards guards)
    {
        using var stream = new MemoryStream();
        guards.Write(new BinaryWriter(stream));
        return stream.ToArray();
    }
}
