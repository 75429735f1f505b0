namespace RevisionGrid.Grains;

/// <summary>Reads the shapes of a case as release 0.1.0 stored them, with every field at its full width.</summary>
internal static class FirstFormat
{
    public const byte Number = 1;

    private enum ValueKind : byte
    {
        Missing = 0,
        Number = 1,
        Text = 2,
    }

    [Flags]
    private enum OutcomeBits : byte
    {
        Stage = 7,
        Event = 8,
        Treated = 16,
        Assumed = 32,
        Corrected = 64,
    }

    public static ServedCase ReadCase(StoredReader reader) =>
        new(
            reader.ReadString(),
            reader.Read7BitEncodedInt64(),
            reader.ReadTime(),
            reader.ReadBoolean(),
            reader.ReadTime(),
            reader.ReadBoolean(),
            reader.ReadDouble(),
            reader.ReadList(ReadValue),
            ReadAnswer(reader),
            reader.ReadDoubles()
        );

    public static OutcomeChanged ReadChange(StoredReader reader) =>
        new(reader.ReadString(), ReadObservation(reader), ReadOutcome(reader), ReadOutcome(reader));

    public static OutcomeState ReadOutcome(StoredReader reader)
    {
        var bits = (OutcomeBits)reader.ReadByte();
        return new(
            StoredReader.Known((Stage)(bits & OutcomeBits.Stage)),
            bits.HasFlag(OutcomeBits.Event),
            bits.HasFlag(OutcomeBits.Treated),
            bits.HasFlag(OutcomeBits.Assumed),
            bits.HasFlag(OutcomeBits.Corrected),
            reader.Read7BitEncodedInt64(),
            reader.Read7BitEncodedInt64()
        );
    }

    private static Observation ReadObservation(StoredReader reader) =>
        new(
            reader.Read7BitEncodedInt64(),
            reader.ReadTime(),
            reader.ReadDouble(),
            reader.ReadDoubles(),
            reader.ReadDouble(),
            reader.ReadDouble()
        );

    private static Answer ReadAnswer(StoredReader reader) =>
        new(
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            StoredReader.Known((SiteMode)reader.ReadByte()),
            reader.Read7BitEncodedInt(),
            reader.Read7BitEncodedInt(),
            reader.ReadByte() is > 0 and var limit ? StoredReader.Known((PolicyLimit)(limit - 1)) : null
        );

    private static CaseValue ReadValue(StoredReader reader) =>
        (ValueKind)reader.ReadByte() switch
        {
            ValueKind.Missing => default(CaseValue),
            ValueKind.Number => reader.ReadDouble(),
            ValueKind.Text => reader.ReadString(),
            var unknown => throw new LaterFormatException($"a value of kind {unknown}"),
        };
}
