namespace RevisionGrid.Revision;

/// <summary>
/// Watches one site's feed against the site's own past. It only reports: holding, alerting and unlearning are the caller's.
/// A lasting condition gives one finding, and can give another once it has passed.
/// </summary>
internal sealed class FeedGuards(RevisionModel model, ScoreGuard scores, ShiftWatch shifts, OutcomeGuard outcomes)
{
    private const byte Layout = 1;

    public FeedGuards(RevisionModel model)
        : this(model, new(), new(model), new()) { }

    /// <summary>Whether a broken feed has been reported and has not mended, so that it will not be reported again.</summary>
    public bool AreTripped => scores.Broken || outcomes.IsTripped;

    /// <summary>Hands over to another spec for the same scores. What is known of the inputs starts again.</summary>
    public FeedGuards Under(RevisionModel next) => new(next, scores, new(next, shifts), outcomes);

    /// <param name="original">The score as a probability.</param>
    /// <param name="inputs">As <see cref="RevisionModel.Encode"/> gives them.</param>
    public void ObserveScore(double original, ReadOnlySpan<double> inputs, DateTime caseTime, List<FeedFinding> findings)
    {
        // With a window, outcomes are learned in their cases' order, so none can be ahead of its neighbours.
        if (model.Window == TimeSpan.Zero)
        {
            outcomes.Expect(caseTime);
        }

        if (scores.Observe(original, caseTime, shifts.ScoreDependence) is { } broken)
        {
            findings.Add(broken);
            shifts.DropRecentScores();
        }

        shifts.Observe(scores.Broken ? null : original, inputs, caseTime, findings);
    }

    public void ObserveOutcome(CaseRisks risks, bool outcome, DateTime caseTime, List<FeedFinding> findings)
    {
        // Right outcomes look inverted beside wrong scores.
        if (scores.Doubts(caseTime))
        {
            outcomes.Skip(caseTime);
        }
        else if (outcomes.Observe(risks.Original, outcome, caseTime) is { } finding)
        {
            findings.Add(finding);
        }
    }

    /// <param name="keepPast">True if the period was set aside, so that the old reference stands. False if the change was real.</param>
    public void Restart(bool keepPast)
    {
        scores.Restart(keepPast);
        shifts.Restart(keepPast);
        outcomes.Restart(keepPast);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Layout);
        scores.Write(writer);
        shifts.Write(writer);
        outcomes.Write(writer);
    }

    /// <summary>Replaces the state with one that was written under the same spec, but for its thresholds.</summary>
    public void Read(BinaryReader reader)
    {
        if (reader.ReadByte() != Layout)
        {
            throw new InvalidDataException("The stored feed guards are of a later version of RevisionGrid.");
        }

        scores.Read(reader);
        shifts.Read(reader);
        outcomes.Read(reader);
    }
}
