using System.Collections.Concurrent;
using System.Reflection;

namespace RevisionGrid;

internal enum Permission
{
    ReadSpec,
    ReadAggregates,
    Predict,
    ReadAnswer,
    ReadCases,
    Govern,
    Administer,
}

/// <summary>Someone whose key or sign-in has been checked.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Caller")]
internal sealed record Caller
{
    [Id(0)]
    public required string Tenant { get; init; }

    /// <summary>Tells one person or key from another, for the second-person rule.</summary>
    [Id(1)]
    public required string Id { get; init; }

    [Id(2)]
    public required string Name { get; init; }

    [Id(3)]
    public required Role Role { get; init; }

    [Id(4)]
    public string? Site { get; init; }

    /// <summary>Whether the role has the permission. Managing models and keys affects every site, so a confined key never may.</summary>
    public bool May(Permission permission) =>
        permission switch
        {
            Permission.ReadSpec => true,
            Permission.ReadAggregates => Role is not Role.Service,
            Permission.Predict => Role is Role.Service or Role.Admin,
            Permission.ReadAnswer => Role is not Role.Viewer,
            Permission.ReadCases or Permission.Govern => Role is Role.Governor or Role.Admin,
            _ => Role is Role.Admin && Site is null,
        };

    public bool Reaches(string site) => Site is null || Names.Same(Site, site);

    public void Require(Permission permission)
    {
        if (!May(permission))
        {
            throw Role is Role.Admin
                ? Confined()
                : new RevisionGridException(ErrorKind.Forbidden, null, $"The {Role.ToString().ToLowerInvariant()} role may not do this.");
        }
    }

    /// <summary>Checks a site filter, and returns the one to apply: a confined caller who names no site gets their own.</summary>
    public string? Confine(string? site) =>
        site is null ? Site
        : Reaches(site) ? site
        : throw Confined();

    public void RequireAllSites()
    {
        if (Site is not null)
        {
            throw Confined();
        }
    }

    private RevisionGridException Confined() => new(ErrorKind.Forbidden, "site", $"Access is confined to the site '{Site}'.");
}

/// <summary>The permission that a grain method needs. A method without it can be called only by the silos themselves.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class RequiresAttribute(Permission permission) : Attribute
{
    private static readonly ConcurrentDictionary<MethodInfo, RequiresAttribute?> Known = [];

    public Permission Permission { get; } = permission;

    public static Permission? Of(MethodInfo method) =>
        Known.GetOrAdd(method, static method => method.GetCustomAttribute<RequiresAttribute>())?.Permission;
}
