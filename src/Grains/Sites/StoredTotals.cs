using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A month's totals as stored. A new sum goes at the end, and is read with <c>ElementAtOrDefault</c>.</summary>
internal static class StoredTotals
{
    public static byte[] Write(SummaryTotals totals) =>
        StoredNumbers.Write([
            totals.Cases,
            totals.Measured,
            totals.Events,
            totals.ExpectedOriginal,
            totals.ExpectedRevised,
            totals.ExpectedServed,
            totals.LossOriginal,
            totals.LossLocked,
            totals.LossRevised,
            totals.LossServed,
        ]);

    public static SummaryTotals Read(byte[] stored)
    {
        var sums = StoredNumbers.Read(stored);
        return new((long)sums[0], (long)sums[1], (long)sums[2], sums[3], sums[4], sums[5], sums[6], sums[7], sums[8], sums[9]);
    }
}
