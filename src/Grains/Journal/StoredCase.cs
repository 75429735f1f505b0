using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A row of the cases table, which indexes the journal by case id.</summary>
internal sealed record StoredCase(ServedCase Served, OutcomeState Outcome)
{
    /// <summary>When the case is to be learned without anyone asking: a held outcome, or an absence that will be assumed.</summary>
    public DateTime? Due(RevisionModel model)
    {
        var waits = Outcome.Stage is Stage.Held || (Outcome.Stage is Stage.Open && model.ToLearn(null, Outcome.Treated) is not null);
        return waits ? model.WindowEnd(Served.Time) : null;
    }

    public CaseRow ToRow(RevisionModel model) => new(Served.Id, Served.Time.Ticks, Served.Sequence, Due(model)?.Ticks, ToBytes());

    public byte[] ToBytes() => Binary.Encode(this, static (writer, stored) =>
        {
            writer.Write(JournalRow.Format);
            stored.Served.Write(writer);
            stored.Outcome.Write(writer);
        });

    public static StoredCase FromBytes(byte[] bytes)
    {
        var reader = new StoredReader(bytes, JournalRow.Format);
        return new(ServedCase.Read(reader), OutcomeState.Read(reader));
    }
}
