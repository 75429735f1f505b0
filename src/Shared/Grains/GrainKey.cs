namespace RevisionGrid;

/// <summary>The folded names that identify a tenant, model or site grain.</summary>
internal readonly record struct GrainKey(string Tenant, string? Model = null, string? Site = null)
{
    // Without a prefix, Orleans's storage reads a key that looks like hex as a number. Escaping removes '+' and '/'.
    private const string Prefix = "rg";

    public static GrainKey Of(string tenant) => new(Fold(tenant, "tenant"));

    public GrainKey WithModel(string? model) => new(Tenant, Fold(model, "model"));

    public GrainKey WithSite(string? site) => new(Tenant, Model, Fold(site, "site"));

    /// <summary>Refuses any spelling but the canonical one, which would otherwise give one site a second grain.</summary>
    public static GrainKey Parse(string text)
    {
        var key = text.Split('/').Select(Uri.UnescapeDataString).ToArray() switch
        {
            [Prefix, var tenant] => Of(tenant),
            [Prefix, var tenant, var model] => Of(tenant).WithModel(model),
            [Prefix, var tenant, var model, var site] => Of(tenant).WithModel(model).WithSite(site),
            _ => (GrainKey?)null,
        };
        return key?.ToString() == text
            ? key.Value
            : throw RevisionGridException.Invalid("key", "This is not the key of a RevisionGrid grain.");
    }

    public override string ToString() => $"{Prefix}{Part(Tenant)}{Part(Model)}{Part(Site)}";

    private static string Part(string? name) => name is null ? "" : "/" + Uri.EscapeDataString(name);

    private static string Fold(string? name, string field) => Names.Fold(Names.Check(name, field));
}
