namespace RevisionGrid.Dashboard.Access;

/// <summary>The host's clocks: one for the dates that pages show, and one for their waits.</summary>
internal sealed record Clocks(TimeProvider Dates, TimeProvider Timers);
