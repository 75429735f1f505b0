namespace RevisionGrid.Dashboard.Access;

/// <summary>What the demo adds to the dashboard: sites worth a look, and people as whom a visitor may sign in.</summary>
internal sealed class DemoGuide(IReadOnlyList<DemoSight> sights)
{
    public IReadOnlyList<DemoSight> Sights => sights;

    /// <summary>Empty until the demo has created their keys.</summary>
    public IReadOnlyList<DemoPerson> People { get; set; } = [];

    /// <summary>On a slow machine a visitor can arrive before all of the history has.</summary>
    public bool HistoryLoaded { get; set; }
}

internal sealed record DemoSight(string Model, string Site, string Story);

/// <param name="Token">Signs in as this person, during this run of the demo. The API does not accept it.</param>
internal sealed record DemoPerson(string Name, string KeyId, string Token);
