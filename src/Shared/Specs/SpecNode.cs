using System.Text.Json;

namespace RevisionGrid;

/// <summary>A value in a spec's JSON with its path, so that every refusal can name the field.</summary>
internal readonly record struct SpecNode(JsonElement Json, string Path)
{
    private string Field => Path.Length == 0 ? "spec" : Path;

    /// <summary>This object's members, without those that are null.</summary>
    public Dictionary<string, SpecNode> Members(params string[] keys)
    {
        if (Json.ValueKind != JsonValueKind.Object)
        {
            throw MustBe($"a JSON object, with keys from: {string.Join(", ", keys)}");
        }

        var seen = new HashSet<string>();
        var members = new Dictionary<string, SpecNode>();
        foreach (var member in Json.EnumerateObject())
        {
            var key = Unescape(() => member.Name);
            var path = (Path.Length == 0 ? "" : Path + ".") + Spelling.Printable(key);
            if (!keys.Contains(key))
            {
                throw RevisionGridException.Invalid(
                    path,
                    $"\"{path}\" is not a key of the spec. {Spelling.Suggest(key, keys, "keys here")}"
                );
            }

            if (!seen.Add(key))
            {
                throw RevisionGridException.Invalid(path, $"{path} is given twice.");
            }

            if (member.Value.ValueKind != JsonValueKind.Null)
            {
                members[key] = new SpecNode(member.Value, path);
            }
        }

        return members;
    }

    public RevisionGridException Lacks(string key) => RevisionGridException.Invalid($"{Path}.{key}", $"{Path}.{key} is required.");

    public T[] Items<T>(Func<SpecNode, T> read)
    {
        var path = Path;
        return Json.ValueKind == JsonValueKind.Array
            ? [.. Json.EnumerateArray().Select((item, i) => read(new SpecNode(item, $"{path}[{i}]")))]
            : throw MustBe("a list, in square brackets");
    }

    public double Number() =>
        Json.ValueKind == JsonValueKind.Number && Json.TryGetDouble(out var number) && double.IsFinite(number)
            ? number
            : throw MustBe("a finite number, without quotes");

    /// <summary>Saturates, which leaves the range to <see cref="SpecRules"/>.</summary>
    public long WholeNumber() =>
        Number() is var number && double.IsInteger(number) ? long.CreateSaturating(number) : throw MustBe("a whole number");

    public bool Flag() =>
        Json.ValueKind is JsonValueKind.True or JsonValueKind.False ? Json.GetBoolean() : throw MustBe("true or false, without quotes");

    public string Text() => Json.ValueKind == JsonValueKind.String ? Unescape(Json.GetString).Trim() : throw MustBe("text, in quotes");

    /// <summary>Coded categories are naturally written [1, 2, 3] or [true, false].</summary>
    public string Level() =>
        Json.ValueKind is JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False ? Json.GetRawText() : Text();

    public T Choice<T>()
        where T : struct, Enum
    {
        var text = Json.ValueKind == JsonValueKind.String ? Text() : null;
        foreach (var choice in Enum.GetValues<T>())
        {
            if (string.Equals(text, choice.ToString(), StringComparison.OrdinalIgnoreCase))
            {
                return choice;
            }
        }

        throw MustBe($"one of: {string.Join(", ", Enum.GetValues<T>().Select(ContractJson.Name))}");
    }

    private string Unescape(Func<string?> read)
    {
        try
        {
            return read() ?? "";
        }
        catch (InvalidOperationException)
        {
            throw MustBe("valid Unicode text");
        }
    }

    private RevisionGridException MustBe(string what) => RevisionGridException.Invalid(Field, $"{Field} must be {what}.");
}
