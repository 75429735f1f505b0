using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Hosting;

internal sealed record HostSettings
{
    public const string DefaultDataFolder = "revisiongrid-data";
    public const string DefaultUrls = "http://127.0.0.1:5080";

    public string DataFolder { get; init; } = DefaultDataFolder;

    /// <summary>Addresses to listen on, separated by semicolons.</summary>
    public string Urls { get; init; } = DefaultUrls;

    public GridOptions Grid { get; init; } = new();
}
