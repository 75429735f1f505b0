namespace RevisionGrid.Grains;

internal sealed record GridOptions
{
    /// <summary>Dates cases and closes windows. Orleans keeps the real clock, so a test can move this one by months.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>
    /// Times waits, caches and background rounds. It is apart from <see cref="Clock"/>, so that they run while that stands still.
    /// </summary>
    public TimeProvider Timers { get; init; } = TimeProvider.System;

    /// <summary>How often a site stores its summaries and exchanges its share with the model.</summary>
    public TimeSpan RoundInterval { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>The hosts, as <c>host</c> or <c>host:port</c>, to which webhooks may go. None by default.</summary>
    public IReadOnlyList<string> WebhookHosts { get; init; } = [];

    /// <summary>What the sites in memory may take in all. By default it is a share of what the process may use.</summary>
    public long? SiteMemoryBytes { get; init; }

    /// <summary>How long a change to a whole model waits for its sites before it answers. Those that remain record it afterwards.</summary>
    public TimeSpan ChangePatience { get; init; } = TimeSpan.FromSeconds(15);

    public DateTime Now => Clock.GetUtcNow().UtcDateTime;
}
