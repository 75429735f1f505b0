using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace RevisionGrid.Silo.Api;

/// <summary>
/// Reads a request strictly, and turns the serializer's complaints into errors that name the field and say what it should be.
/// </summary>
internal static class RequestJson
{
    // Too short to pass any limit but that on nesting, which the parser stops too. So a usual case is read only once.
    private const int SmallBytes = 4096;

    private static readonly JsonSerializerOptions Options = ContractJson.Configure(
        new()
        {
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { AcceptNumberedNames } },
            Converters = { new OneName<SiteMode>(), new OneName<Role>() },
        }
    );

    public static T Parse<T>(ReadOnlySpan<byte> json)
    {
        if (json.Length > SmallBytes)
        {
            RequestShape.Check(json);
        }

        try
        {
            return JsonSerializer.Deserialize<T>(json, Options)
                ?? throw RevisionGridException.Invalid(null, "Expected a JSON object, not null.");
        }
        catch (JsonException error)
        {
            RequestShape.Check(json);
            try
            {
                throw Explain(JsonElement.Parse(json), typeof(T), null) ?? NotJson(error);
            }
            catch (Exception syntax) when (syntax is JsonException or InvalidOperationException)
            {
                throw NotJson(error.Path is [_, _, ..] ? error : syntax as JsonException ?? error);
            }
        }
    }

    /// <summary>Says where an array stops being JSON, by reading it as far as that.</summary>
    public static RevisionGridException NotAnArray<T>(ReadOnlySpan<byte> json, JsonException syntax)
    {
        try
        {
            JsonSerializer.Deserialize<T[]>(json, Options);
        }
        catch (JsonException located)
            when (located.LineNumber == syntax.LineNumber && located.BytePositionInLine == syntax.BytePositionInLine)
        {
            return NotJson(located);
        }
        catch (JsonException)
        {
            // An earlier item is wrong in some other way, and hides the field.
        }

        return NotJson(syntax);
    }

    private static RevisionGridException NotJson(JsonException error)
    {
        var field = error.Path?.Contains('.') is true ? Names.Cut(error.Path.TrimStart('$', '.'), 2 * Limits.NameLength) : null;
        var where = $"line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}";
        return RevisionGridException.Invalid(
            field,
            field is null
                ? $"The body is not valid JSON at {where}."
                : $"{field} is not valid JSON ({where}). JSON has no NaN or Infinity; a missing value is null."
        );
    }

    private static RevisionGridException? Explain(JsonElement value, Type type, string? field)
    {
        var info = Options.GetTypeInfo(type);
        if (value.ValueKind is JsonValueKind.Null && (!type.IsValueType || Nullable.GetUnderlyingType(type) is not null))
        {
            return null;
        }

        return (info.Kind, value.ValueKind) switch
        {
            (JsonTypeInfoKind.Object or JsonTypeInfoKind.Dictionary, JsonValueKind.Object) => ExplainMembers(
                value,
                info,
                field is null ? "" : field + "."
            ),
            (JsonTypeInfoKind.Enumerable, JsonValueKind.Array) => value
                .EnumerateArray()
                .Select((item, i) => Explain(item, info.ElementType!, $"{field}[{i}]"))
                .FirstOrDefault(fault => fault is not null),
            (JsonTypeInfoKind.None, _) when Reads(value, type) => null,
            _ => RevisionGridException.Invalid(
                field,
                $"{field ?? "The request"} must be {Expected(Nullable.GetUnderlyingType(type) ?? type, info.Kind)}."
            ),
        };
    }

    private static RevisionGridException? ExplainMembers(JsonElement value, JsonTypeInfo info, string prefix)
    {
        var seen = new HashSet<string>();
        foreach (var member in value.EnumerateObject())
        {
            var field = prefix + Names.Cut(member.Name);
            var known = info.Properties.FirstOrDefault(property => property.Name == member.Name);
            var fault =
                !seen.Add(member.Name) ? RevisionGridException.Invalid(field, $"{field} is given twice.")
                : (known?.PropertyType ?? info.ElementType) is not { } type
                    ? RevisionGridException.Invalid(
                        field,
                        $"{field} is not a known field. The fields are: "
                            + $"{string.Join(", ", info.Properties.Select(property => property.Name))}."
                    )
                : known?.CustomConverter is NameConverter
                && member.Value.ValueKind is JsonValueKind.Number
                && member.Value.TryGetInt64(out _)
                    ? null
                : Explain(member.Value, type, field);
            if (fault is not null)
            {
                return fault;
            }
        }

        return info.Properties.FirstOrDefault(property => property.IsRequired && !seen.Contains(property.Name)) is { } missing
            ? RevisionGridException.Invalid(prefix + missing.Name, $"{prefix}{missing.Name} is required.")
            : null;
    }

    private static bool Reads(JsonElement value, Type type)
    {
        try
        {
            value.Deserialize(type, Options);
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static string Expected(Type type, JsonTypeInfoKind kind) =>
        kind is not JsonTypeInfoKind.None
            ? kind is JsonTypeInfoKind.Enumerable
                ? "an array"
                : "a JSON object"
            : type.IsEnum
                ? $"one of: {string.Join(", ", Enum.GetNames(type).Select(JsonNamingPolicy.CamelCase.ConvertName))}"
                : type == typeof(DateTimeOffset)
                    ? "an ISO 8601 time, such as 2026-03-04 or 2026-03-04T09:30:00Z"
                    : type == typeof(CaseValue)
                        ? "a number, text or null"
                        : Type.GetTypeCode(type) switch
                        {
                            TypeCode.String => "text",
                            TypeCode.Boolean => "true or false",
                            TypeCode.Double => "a finite number",
                            _ => "a whole number",
                        };

    private static void AcceptNumberedNames(JsonTypeInfo info)
    {
        foreach (
            var property in info.Properties.Where(property =>
                property.Name is "id" or "site" or "episode" && property.PropertyType == typeof(string)
            )
        )
        {
            property.CustomConverter = new NameConverter();

            // An outcome can name its episode instead of a case. The site refuses one that names neither.
            property.IsRequired &= info.Type != typeof(OutcomeRequest) && info.Type != typeof(CorrectionRequest);
        }
    }

    /// <summary>The stock converter reads "live, shadow" as a set of flags, and so as some other value.</summary>
    private sealed class OneName<T> : JsonConverter<T>
        where T : struct, Enum
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetString() is { } text
            && Enum.TryParse<T>(text, ignoreCase: true, out var value)
            && Names.Same(text, value.ToString())
            && Enum.IsDefined(value)
                ? value
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(ContractJson.Name(value));
    }

    /// <summary>Case ids and hospital codes are often whole numbers in the caller's own data.</summary>
    private sealed class NameConverter : JsonConverter<string>
    {
        public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType is JsonTokenType.Number
                ? reader.GetInt64().ToString(System.Globalization.CultureInfo.InvariantCulture)
                : reader.GetString();

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) => writer.WriteStringValue(value);
    }
}
