using System.Text.Json;

namespace RevisionGrid.Silo.Web;

/// <summary>
/// What the provider said of a person: the ID token's payload, then userinfo's answer. It reads their JSON, because a principal has no
/// claim at all for an empty list, and no site means every site.
/// </summary>
internal sealed class ProviderClaims(params JsonElement[] sources)
{
    /// <summary>The first source's text for a claim that grants nothing, such as a name.</summary>
    public string? Text(string claim) => Values(claim).SelectMany(Texts).FirstOrDefault();

    /// <summary>The texts of the first source that has the claim. Any other kind of value grants nothing.</summary>
    public string[] Many(string claim)
    {
        var values = Values(claim).Take(1).ToList();
        return values is [] && IsElsewhere(claim) ? throw Unreadable(claim) : [.. values.SelectMany(Texts)];
    }

    /// <summary>Null only if no source mentions the claim. Otherwise each must give the same one name.</summary>
    public string? Single(string claim, StringComparison spelling = StringComparison.Ordinal)
    {
        if (IsElsewhere(claim))
        {
            throw Unreadable(claim);
        }

        var names = Values(claim, spelling).Select(value => OneName(claim, value)).DistinctBy(Names.Fold).ToList();
        return names.Count > 1 ? throw Refuse(claim, "is given twice, with different values") : names.FirstOrDefault();
    }

    private static string OneName(string claim, JsonElement value)
    {
        var only = value.ValueKind is JsonValueKind.Array && value.GetArrayLength() == 1 ? value[0] : value;
        return only.ValueKind is JsonValueKind.String
            ? Names.Check(only.GetString(), $"The '{claim}' claim's value")
            : throw Refuse(claim, "must be one text value, but is empty, null, a list of several or not text");
    }

    private static IEnumerable<string> Texts(JsonElement value)
    {
        JsonElement[] items = value.ValueKind is JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];
        return items.Where(item => item.ValueKind is JsonValueKind.String).Select(item => item.GetString()!);
    }

    private static RevisionGridException Unreadable(string claim) =>
        Refuse(claim, "is aggregated or distributed (see _claim_names), and is not fetched. Put it in the ID token or userinfo");

    private static RevisionGridException Refuse(string claim, string problem) =>
        RevisionGridException.Invalid(claim, $"The '{claim}' claim {problem}.");

    private bool IsElsewhere(string claim) =>
        Values("_claim_names")
            .Any(names =>
                names.ValueKind is not JsonValueKind.Object
                || names.EnumerateObject().Any(name => name.Name.Equals(claim, StringComparison.OrdinalIgnoreCase))
            );

    private IEnumerable<JsonElement> Values(string claim, StringComparison spelling = StringComparison.Ordinal) =>
        sources.SelectMany(source => source.EnumerateObject()).Where(item => item.Name.Equals(claim, spelling)).Select(item => item.Value);
}
