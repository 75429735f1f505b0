namespace RevisionGrid.Revision;

/// <summary>What a guard saw. The numbers may be stored.</summary>
internal enum FeedSymptom
{
    OnlyEvents,
    NoEvents,
    InvertedOutcomes,
    ConstantScore,
    WrongScale,
    ScoresMoved,
    FlagRateMoved,
    InputMoved,
    MissingShareMoved,
    RankingLost,
}

/// <param name="Hold">Whether the site should hold. If not, it only alerts.</param>
/// <param name="Since">The case time at which it probably began, erring early.</param>
/// <param name="Message">For a clinician. It gives counts and means, never one patient's values.</param>
internal sealed record FeedFinding(FeedSymptom Symptom, bool Hold, DateTime Since, string Message)
{
    public AlertKind Kind => AboutOutcomes || AboutBrokenScores ? AlertKind.BrokenFeed : AlertKind.ScoreShift;

    public bool AboutOutcomes => Symptom is FeedSymptom.OnlyEvents or FeedSymptom.NoEvents or FeedSymptom.InvertedOutcomes;

    public bool AboutBrokenScores => Symptom is FeedSymptom.ConstantScore or FeedSymptom.WrongScale;
}
