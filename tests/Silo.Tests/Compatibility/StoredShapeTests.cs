using System.Runtime.InteropServices;
using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Compatibility;

public class StoredShapeTests
{
    private static readonly RevisionModel Model = new(new());

    [Fact]
    public void AShapeThatGainedAFieldReadsBothItsFormats()
    {
        static (int, int?) Read(byte[] bytes)
        {
            var reader = new StoredReader(bytes, newest: 2);
            return (reader.ReadByte(), reader.Since(2) ? reader.ReadByte() : null);
        }

        Assert.Equal((7, null), Read([1, 7]));
        Assert.Equal((7, 9), Read([2, 7, 9]));
        Assert.Contains("format 3", Assert.Throws<LaterFormatException>(() => Read([3, 7, 9, 9])).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(5)]
    public void NumbersReadAlikeWithAndWithoutAFormat(int count)
    {
        double[] numbers = [.. Enumerable.Range(0, count).Select(i => BitConverter.Int64BitsToDouble(0x3FF0_0000_0000_0002 + i))];

        Assert.Equal(numbers, StoredNumbers.Read(MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray()));
        Assert.Equal(numbers, StoredNumbers.Read(StoredNumbers.Write(numbers)));
    }

    [Fact]
    public void AnUnknownEntryIsNeverSkipped()
    {
        var row = JournalRow.Of(1, [], [new EvidenceSpent(), new FutureEntry()]);

        Assert.Contains("kind 200", Assert.Throws<LaterFormatException>(() => row.Entries().ToList()).Message);
        Assert.Throws<InvalidOperationException>(() => new SiteState(new(Model.Spec), new("t", "m", "s")).Apply(new FutureEntry()));
    }

    [Fact]
    public void EveryKindOfAlertHasAMessageOfItsOwn()
    {
        var kinds = Enum.GetValues<AlertKind>();

        Assert.Equal(kinds.Length, kinds.Select(AlertTable.Message).Distinct().Count());
        Assert.Throws<ArgumentOutOfRangeException>(() => AlertTable.Message((AlertKind)200));
    }

    private sealed record FutureEntry() : Entry((EntryKind)200)
    {
        public override void WriteFields(BinaryWriter writer) { }
    }
}
