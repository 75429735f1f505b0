using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Compatibility;

public class CaseFormatTests
{
    private static readonly string[] Ids = ["a", "00", "007", "0a1b", "0A1B", "é😀", new('f', 600), new('x', 300)];

    private static readonly double[] Numbers =
    [
        0,
        -0.0,
        1,
        -37.2,
        0.000001,
        0.1 + 0.2,
        999999.999999,
        1e6,
        1e-12,
        1e-300,
        double.Epsilon,
        double.MaxValue,
        Math.BitDecrement(1),
        Math.BitDecrement(2),
        Math.BitDecrement(Math.Pow(2, -15)),
    ];

    private readonly Random random = new(1);

    [Fact]
    public void EveryCaseAndOutcomeReadsBackToTheBit()
    {
        for (long entry = 5000; entry < 9000; entry += 2)
        {
            var (predicted, change) = (Prediction(entry), Change(entry + 1));

            var read = JournalRow.Of(entry, [], [predicted, change]).Entries().Select(item => item.Entry).ToList();

            var (served, seen) = (((Predicted)read[0]).Case, ((OutcomeChanged)read[1]).Case);
            Assert.Equal(Bits(predicted.Case, change.Case), Bits(served, seen));
            Assert.Equal(predicted.Case.Values, served.Values);
            Assert.Equal(change.Case.Values, seen.Values);
            Assert.True(RevisionGrid.Grains.Numbers.AreClose(predicted.Case.Means, served.Means));
            Assert.Equal(predicted with { Case = predicted.Case with { Values = served.Values, Means = served.Means } }, read[0]);
            Assert.Equal(change with { Case = change.Case with { Inputs = seen.Inputs, Values = seen.Values } }, read[1]);
        }
    }

    [Fact]
    public void ALongCommitIsAChainOfShortRowsOfWhichOnlyTheLastEndsIt()
    {
        List<Entry> entries = [.. Enumerable.Range(1, 200).Select(i => Prediction(i)), new Adopted(new double[500]), new EvidenceSpent()];

        var rows = JournalRow.OfCommit(1, [7], entries);

        Assert.Equal(entries.Select(entry => entry.CaseId), rows.SelectMany(row => row.Entries()).Select(item => item.Entry.CaseId));
        Assert.All(rows, row => Assert.True(row.Bytes.Length < 1000 || row.Last == row.Sequence));
        Assert.All(rows.Zip(rows.Skip(1)), pair => Assert.True(pair.Second.Follows(pair.First.Hash) && !pair.First.EndsCommit));
        Assert.True(rows[0].Follows([7]) && rows[^1].EndsCommit);
    }

    [Fact]
    public void AnEntryCannotBeStoredUnderAnotherNumber() =>
        Assert.Throws<InvalidOperationException>(() => JournalRow.Of(2, [], [Prediction(1)]));

    private static long[] Bits(ServedCase served, Observation seen) =>
        Array.ConvertAll<double, long>([served.Score, seen.Score, .. seen.Inputs], BitConverter.DoubleToInt64Bits);

    private Predicted Prediction(long entry)
    {
        var (time, revised) = (Time(), Number());
        var answer = new Answer(
            Either(revised, Number()),
            Number(),
            Number(),
            revised,
            Any<SiteMode>(),
            Either(0, 300),
            Either(0, 2),
            Either<PolicyLimit?>(null, Any<PolicyLimit>())
        );
        double[] means = [random.NextDouble() - 0.5, 1e4 * random.NextDouble()];
        var served = new ServedCase(Id(), entry, time, Flag(), Either(time, Time()), Flag(), Number(), Either([], Values()), answer, means)
        {
            Episode = Either(null, Id()),
            Version = Either(1, 200),
        };
        return new(served, served.Episode is null ? null : Either<Uncounted?>(null, Any<Uncounted>()));
    }

    private OutcomeChanged Change(long entry)
    {
        var revised = Number();
        var seen = new Observation(
            random.Next(5000),
            Time(),
            Number(),
            Either<double[]>([], [Number(), double.NaN]),
            revised,
            Either(revised, Number())
        )
        {
            Version = Either(1, 2),
            Values = Either(null, Values()),
        };
        return new(Id(), seen, Either(default, State(random.Next(5000))), State(entry));
    }

    private OutcomeState State(long entry) =>
        new(Any<Stage>(), Flag(), Flag(), Flag(), Flag(), entry, Either(entry, Either(0, random.Next(5000))))
        {
            Uncounted = Either<Uncounted?>(null, Any<Uncounted>()),
            FromEvent = Flag(),
            Late = Flag(),
        };

    private DateTime Time()
    {
        var ticks = Either(random.NextInt64(DateTime.MaxValue.Ticks), Either(0, DateTime.MaxValue.Ticks));
        var unit = Either(Either(1, TimeSpan.TicksPerMillisecond), Either(TimeSpan.TicksPerSecond, TimeSpan.TicksPerHour));
        return Ticks.Utc(ticks - (ticks % unit));
    }

    private CaseValue[] Values() => [Number(), Id(), "", default];

    private double Number() =>
        Either(Numbers[random.Next(Numbers.Length)], Either(random.NextDouble(), Math.Round(random.NextDouble() * 200, random.Next(8))));

    private string Id() => Ids[random.Next(Ids.Length)];

    private bool Flag() => random.Next(2) == 0;

    private T Either<T>(T one, T other) => Flag() ? one : other;

    private T Any<T>()
        where T : struct, Enum => random.GetItems(Enum.GetValues<T>(), 1)[0];
}
