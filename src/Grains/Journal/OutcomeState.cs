namespace RevisionGrid.Grains;

internal enum Stage : byte
{
    Open = 0,
    Held = 1,
    Learned = 2,

    /// <summary>Known, but kept out: the patient was treated, or the score does not count.</summary>
    Excluded = 3,
    Withdrawn = 4,
    SetAside = 5,
}

/// <summary>Where a case's outcome stands. The default is a case that waits for one.</summary>
/// <param name="Event">For a withdrawn outcome, the value that was withdrawn.</param>
/// <param name="Sequence">The entry that last changed it.</param>
/// <param name="LearnedAt">The entry at which it was learned, where relearning puts a corrected value.</param>
internal readonly record struct OutcomeState(
    Stage Stage,
    bool Event,
    bool Treated,
    bool Assumed,
    bool Corrected,
    long Sequence,
    long LearnedAt
)
{
    /// <summary>Why the score is not learned or measured, if it is one of several in its episode.</summary>
    public Uncounted? Uncounted { get; init; }

    /// <summary>Whether the outcome is 1 because of a reported event, and so goes if the event does.</summary>
    public bool FromEvent { get; init; }

    /// <summary>Whether it is held although it was not reported early, so that it need not wait for its own neighbours.</summary>
    public bool Late { get; init; }

    public bool IsKnown => Stage is Stage.Held or Stage.Learned or Stage.Excluded or Stage.SetAside;

    public bool IsCorrectedByHand => Corrected && !FromEvent && !Assumed;

    /// <summary>Whether its turn to be learned has come and gone.</summary>
    public bool HasBeenDue => Stage is Stage.Learned or Stage.SetAside;

    public OutcomeStatus? Status =>
        Stage switch
        {
            _ when Uncounted is not null => OutcomeStatus.Uncounted,
            Stage.Held => OutcomeStatus.Held,
            Stage.Learned => OutcomeStatus.Learned,
            Stage.Excluded => OutcomeStatus.Excluded,
            Stage.Withdrawn => OutcomeStatus.Withdrawn,
            Stage.SetAside => OutcomeStatus.SetAside,
            _ => null,
        };
}
