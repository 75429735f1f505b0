using System.Text.Json.Nodes;

namespace RevisionGrid.Grains;

internal static class SpecDifferences
{
    private const int ValueLength = 300;

    /// <summary>The keys that differ, in words for whoever has to approve the change.</summary>
    public static string Between(ModelSpec before, ModelSpec after)
    {
        var (old, wanted) = (Terms(before), Terms(after));
        var changes = old
            .Keys.Union(wanted.Keys)
            .Select(term =>
                (old.GetValueOrDefault(term), wanted.GetValueOrDefault(term)) switch
                {
                    (null, var added) => $"adds {term} {added}",
                    (_, null) => $"drops {term}",
                    var (from, to) => from == to ? null : $"{term} from {from} to {to}",
                }
            )
            .OfType<string>()
            .Select(change => Names.Cut(change, ValueLength));
        return string.Join("; ", changes.DefaultIfEmpty("the same spec"));
    }

    private static Dictionary<string, string> Terms(ModelSpec spec)
    {
        Dictionary<string, string> terms = [];
        foreach (var (key, value) in JsonNode.Parse(SpecJson.Write(spec))!.AsObject())
        {
            if (key is not "variables")
            {
                terms[key] = value is JsonValue ? value.ToString() : value?.ToJsonString() ?? "none";
            }
        }

        foreach (var variable in spec.Variables)
        {
            var kind = variable.Levels is { } levels
                ? string.Join(", ", levels)
                : FormattableString.Invariant($"center {variable.Center}, scale {variable.Scale}");
            terms[$"the variable '{variable.Name}'"] = $"({ContractJson.Name(variable.Use)}: {kind})";
        }

        return terms;
    }
}
