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

    /// <summary>The version of the model that answered it, under whose spec its score and values are read.</summary>
    public int Version { get; init; } = 1;

    public double[] Inputs(RevisionModel model)
    {
        double[] inputs = Values.Length == 0 ? [] : new double[Values.Length];
        model.Encode(Values, inputs);
        return inputs;
    }

    /// <param name="model">Of the case's own version.</param>
    public Observation Observe(RevisionModel model)
    {
        var inputs = Inputs(model);
        return new(Sequence, Time, Score, inputs, Answer.Revised, Answer.Risk)
        {
            Version = Version,
            Values = model.HasUnknownLevel(inputs) ? Values : null,
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Id);
        writer.Write7BitEncodedInt64(Sequence);
        writer.WriteTime(Time);
        writer.Write(TimeGiven);
        writer.WriteTime(RecordedAt);
        writer.Write(Imported);
        writer.Write(Score);
        WriteValues(writer, Values);
        Answer.Write(writer);
        writer.WriteDoubles(Means);
        writer.Write(Episode ?? "");
        writer.Write7BitEncodedInt(Version);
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
            Version = reader.Since(2) ? reader.Read7BitEncodedInt() : 1,
        };

    public static void WriteValues(BinaryWriter writer, CaseValue[] values)
    {
        writer.Write7BitEncodedInt(values.Length);
        foreach (var value in values)
        {
            WriteValue(writer, value);
        }
    }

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

    public static CaseValue[] ReadValues(StoredReader reader)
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
