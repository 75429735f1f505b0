namespace RevisionGrid;

/// <summary>Why a score was answered, but is not learned, measured or alarmed on. The values are stored.</summary>
public enum Uncounted
{
    /// <summary>A counted score of its episode is less than the horizon away.</summary>
    TooClose = 1,

    /// <summary>There is no horizon, so only the episode's first score counts.</summary>
    NotFirst = 2,

    /// <summary>It was given at or after the episode's event, when the patient was no longer at risk.</summary>
    AfterEvent = 3,

    /// <summary>A governor said that it was sent by mistake.</summary>
    Voided = 4,
}
