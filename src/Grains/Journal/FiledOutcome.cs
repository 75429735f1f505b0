using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RevisionGrid.Grains;

/// <summary>
/// What a row of the cases table holds besides its columns: where the outcome stands. The case itself is the journal's entry at the row's
/// sequence.
/// </summary>
/// <param name="Served">Only in a row that release 0.1.0 wrote, which has a copy of the case and no checksum.</param>
internal sealed record FiledOutcome(OutcomeState Outcome, ServedCase? Served = null)
{
    /// <summary>Null if the record is damaged, or is not that of this id and entry.</summary>
    public static FiledOutcome? TryRead(CaseRow row) => Damage.Unless(row, Read);

    public static byte[] ToBytes(StoredCase stored)
    {
        var content = Binary.Encode(stored, static (writer, stored) =>
        {
            writer.Write(JournalRow.Format);
            CaseFormat.Write(writer, stored.Outcome, stored.Served.Sequence);
        });
        return Checksum.Append(content, ContextOf(stored.Served.Id, stored.Served.Sequence));
    }

    private static FiledOutcome Read(CaseRow row)
    {
        if (row.Record is [FirstFormat.Number, ..])
        {
            var whole = new StoredReader(row.Record, JournalRow.Format);
            var served = FirstFormat.ReadCase(whole);
            return new(FirstFormat.ReadOutcome(whole), served);
        }

        var reader = new StoredReader(Checksum.Strip(row.Record, ContextOf(row.Id, row.Sequence)), JournalRow.Format);
        return new(CaseFormat.ReadOutcome(reader, row.Sequence));
    }

    private static long ContextOf(string id, long sequence) => sequence ^ Crc32.HashToUInt32(MemoryMarshal.AsBytes(id.AsSpan()));
}
