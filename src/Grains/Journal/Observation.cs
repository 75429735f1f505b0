using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>What learning and measuring need of a case. An outcome's entry repeats it, so that the journal's tail stands alone.</summary>
/// <param name="Sequence">The prediction's entry.</param>
internal readonly record struct Observation(long Sequence, DateTime Time, double Score, double[] Inputs, double Revised, double Served)
{
    /// <summary>The version of the model that answered the case, under whose spec the inputs are encoded.</summary>
    public int Version { get; init; } = 1;

    /// <summary>The case's values, if a level among them is unknown. The inputs lose its text, and a later version may know it.</summary>
    public CaseValue[]? Values { get; init; }

    /// <summary>Fills in the features, and returns the risks as they were before the outcome was known.</summary>
    public CaseRisks Risks(RevisionModel model, Span<double> z)
    {
        model.Features(Score, Inputs, z);
        return new(model.Original(Score), model.Locked(z), Revised, Served);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt64(Sequence);
        writer.WriteTime(Time);
        writer.Write(Score);
        writer.WriteDoubles(Inputs);
        writer.Write(Revised);
        writer.Write(Served);
        writer.Write7BitEncodedInt(Version);
        ServedCase.WriteValues(writer, Values ?? []);
    }

    public static Observation Read(StoredReader reader) =>
        new(
            reader.Read7BitEncodedInt64(),
            reader.ReadTime(),
            reader.ReadDouble(),
            reader.ReadDoubles(),
            reader.ReadDouble(),
            reader.ReadDouble()
        )
        {
            Version = reader.Since(2) ? reader.Read7BitEncodedInt() : 1,
            Values = reader.Since(2) && ServedCase.ReadValues(reader) is [_, ..] values ? values : null,
        };
}
