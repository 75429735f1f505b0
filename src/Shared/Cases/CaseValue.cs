using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RevisionGrid;

/// <summary>A challenger's score or a variable's value: a number, a level, or by default missing.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.CaseValue"), JsonConverter(typeof(CaseValueConverter))]
public readonly record struct CaseValue
{
    [Id(0)]
    public double? Number { get; private init; }

    [Id(1)]
    public string? Text { get; private init; }

    public static implicit operator CaseValue(double? number) => new() { Number = number };

    public static implicit operator CaseValue(string? text) => new() { Text = text };

    public override string ToString() => Text ?? Number?.ToString(CultureInfo.InvariantCulture) ?? "";
}

internal sealed class CaseValueConverter : JsonConverter<CaseValue>
{
    public override CaseValue Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType switch
        {
            JsonTokenType.Null => default(CaseValue),
            JsonTokenType.Number => reader.GetDouble(),
            JsonTokenType.String => reader.GetString(),
            JsonTokenType.True => "true",
            JsonTokenType.False => "false",
            _ => throw new JsonException("A value must be a number, text or null."),
        };

    public override void Write(Utf8JsonWriter writer, CaseValue value, JsonSerializerOptions options)
    {
        if (value.Number is { } number)
        {
            writer.WriteNumberValue(number);
        }
        else
        {
            writer.WriteStringValue(value.Text);
        }
    }
}
