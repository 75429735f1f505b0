using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RevisionGrid;

/// <summary>A model's spec as the JSON document that the command line, the API and the dashboard all take.</summary>
public static class SpecJson
{
    private static readonly JsonDocumentOptions Lenient = new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    /// <summary>Reads and checks a spec. Comments and trailing commas are accepted.</summary>
    /// <exception cref="RevisionGridException">The spec is not valid. The error names the field.</exception>
    public static ModelSpec Parse(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        JsonDocument document;
        try
        {
            document = JsonDocument.Parse(json.TrimStart('\uFEFF'), Lenient);
        }
        catch (JsonException e)
        {
            var (line, position) = ((int)(e.LineNumber ?? 0), (int)(e.BytePositionInLine ?? 0));
            var cause = Cause(Encoding.UTF8.GetBytes(json.TrimStart('\uFEFF').Split('\n').ElementAtOrDefault(line) ?? ""), position);
            var message = $"The spec is not valid JSON at line {line + 1}, character {position + 1}. {cause}";
            throw new RevisionGridException(ErrorKind.Invalid, "spec", message, e);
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

    /// <summary>Names what Python, R and word processors write where JSON has something else.</summary>
    private static string Cause(byte[] line, int position)
    {
        // The parser may stop inside a word: nan begins as null does.
        var start = Math.Min(position, line.Length);
        while (start > 0 && char.IsAsciiLetter((char)line[start - 1]))
        {
            start--;
        }

        var rest = Encoding.UTF8.GetString(line.AsSpan(start));
        var word = string.Concat(rest.TakeWhile(char.IsAsciiLetter));
        return (word.ToUpperInvariant(), rest) switch
        {
            ("NAN" or "NA" or "INF" or "INFINITY", _) => $"JSON has no {word}. Write a finite number, or leave the key out.",
            ("TRUE" or "FALSE" or "NONE" or "NULL", _) => $"JSON has no {word}. Write true, false or null, in small letters.",
            (_, ['#', ..]) => "A comment starts with //, not #.",
            (_, ['\'' or '“' or '”' or '‘' or '’', ..]) => "Keys and text go in straight double quotes.",
            (_, ['"', ..]) => "A comma or a colon may be missing before it.",
            _ => "The smallest spec is {}.",
        };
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
