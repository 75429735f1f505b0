using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RevisionGrid;

/// <summary>A model's spec as the JSON document that the command line, the API and the dashboard all take.</summary>
public static class SpecJson
{
    /// <summary>Reads and checks a spec.</summary>
    /// <exception cref="RevisionGridException">The spec is not valid. The error names the field.</exception>
    public static ModelSpec Parse(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        JsonDocument document;
        try
        {
            document = JsonDocument.Parse(json.TrimStart('\uFEFF'));
        }
        catch (JsonException e)
        {
            throw new RevisionGridException(
                ErrorKind.Invalid,
                "spec",
                $"The spec is not valid JSON at line {e.LineNumber + 1}, character {e.BytePositionInLine + 1}. The smallest spec is {{}}.",
                e
            );
        }
        catch (ArgumentException e)
        {
            throw new RevisionGridException(ErrorKind.Invalid, "spec", "The spec is not valid Unicode text.", e);
        }

        using (document)
        {
            return SpecReader.Read(document.RootElement);
        }
    }

    /// <summary>Writes every key that applies to the spec's method, in a fixed order, so that equal specs give equal text.</summary>
    public static string Write(ModelSpec spec)
    {
        SpecRules.Check(spec);
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            SpecWriter.Write(writer, spec);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }
}

/// <summary>A spec inside another document reads and writes as it does alone, so a spec that the API shows can be sent back.</summary>
internal sealed class SpecConverter : JsonConverter<ModelSpec>
{
    public override ModelSpec Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        using var document = JsonDocument.ParseValue(ref reader);
        return SpecReader.Read(document.RootElement);
    }

    public override void Write(Utf8JsonWriter writer, ModelSpec value, JsonSerializerOptions options) => SpecWriter.Write(writer, value);
}
