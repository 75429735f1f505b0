namespace RevisionGrid.Revision;

internal static class OutcomeRules
{
    /// <summary>What a case teaches once its window has closed; null if nothing.</summary>
    public static bool? ToLearn(ModelSpec spec, bool? outcome, bool treated) =>
        treated && !spec.LearnFromTreated ? null : outcome ?? (spec.AssumeNoEvent ? false : null);
}
