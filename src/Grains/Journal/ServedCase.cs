using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A case and its answer. It never changes.</summary>
/// <param name="Values">In the order of the model's inputs.</param>
/// <param name="Means">The coefficients behind the answer, which explain it.</param>
internal sealed record ServedCase(
    string Id,
    long Sequence,
    DateTime Time,
    bool TimeGiven,
    DateTime RecordedAt,
    bool Imported,
    double Score,
    CaseValue[] Values,
    Answer Answer,
    double[] Means
)
{
    private enum ValueKind : byte
    {
        Missing = 0,
        Number = 1,
        Text = 2,
    }

    public string? Episode { get; init; }

    public double[] Inputs(RevisionModel model)
    {
        double[] inputs = Values.Length == 0 ? [] : new double[Values.Length];
        model.Encode(Values, inputs);
        return inputs;
    }

    public Observation Observe(RevisionModel model) => new(Sequence, Time, Score, Inputs(model), Answer.Revised, Answer.Risk);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Id);
        writer.Write7BitEncodedInt64(Sequence);
        writer.WriteTime(Time);
        writer.Write(TimeGiven);
        writer.WriteTime(RecordedAt);
        writer.Write(Imported);
        writer.Write(Score);
        writer.Write7BitEncodedInt(Values.Length);
        foreach (var value in Values)
        {
            WriteValue(writer, value);
        }

        Answer.Write(writer);
        writer.WriteDoubles(Means);
        writer.Write(Episode ?? "");
    }

    public static ServedCase Read(StoredReader reader) =>
        new(
            reader.ReadString(),
            reader.Read7BitEncodedInt64(),
            reader.ReadTime(),
            reader.ReadBoolean(),
            reader.ReadTime(),
            reader.ReadBoolean(),
            reader.ReadDouble(),
            ReadValues(reader),
            Answer.Read(reader),
            reader.ReadDoubles()
        )
        {
            Episode = reader.Since(2) && reader.ReadString() is [_, ..] episode ? episode : null,
        };

    private static void WriteValue(BinaryWriter writer, CaseValue value)
    {
        if (value.Number is { } number)
        {
            writer.Write((byte)ValueKind.Number);
            writer.Write(number);
        }
        else if (value.Text is { } text)
        {
            writer.Write((byte)ValueKind.Text);
            writer.Write(text);
        }
        else
        {
            writer.Write((byte)ValueKind.Missing);
        }
    }

    private static CaseValue[] ReadValues(StoredReader reader)
    {
        var values = new CaseValue[reader.ReadCount()];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (ValueKind)reader.ReadByte() switch
            {
                ValueKind.Missing => default(CaseValue),
                ValueKind.Number => reader.ReadDouble(),
                ValueKind.Text => reader.ReadString(),
                var unknown => throw new LaterFormatException($"a value of kind {unknown}"),
            };
        }

        return values;
    }
}
