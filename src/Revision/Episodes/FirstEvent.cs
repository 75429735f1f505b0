namespace RevisionGrid.Revision;

/// <summary>The event of an episode, or of a case on a model without episodes. Where there is none, the whole value is null.</summary>
/// <param name="Time">In UTC; null if it was reported without one.</param>
internal readonly record struct FirstEvent(DateTime? Time)
{
    /// <summary>The first event once another is known. A report with a time says more than one without.</summary>
    public static FirstEvent Of(FirstEvent? known, DateTime? time) =>
        known is { Time: { } earlier } && (time is null || earlier <= time) ? new(earlier) : new(time);
}
