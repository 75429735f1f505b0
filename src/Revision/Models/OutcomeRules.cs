namespace RevisionGrid.Revision;

/// <summary>Which outcomes a model learns and measures, and when. Replay, import and the live site all ask here.</summary>
internal static class OutcomeRules
{
    /// <summary>Whether the case is kept out of learning and measuring, whatever its outcome.</summary>
    public static bool Excludes(this RevisionModel model, bool treated) => treated && !model.Spec.LearnFromTreated;

    /// <summary>What a case teaches once its window has closed; null if nothing.</summary>
    public static bool? ToLearn(this RevisionModel model, bool? outcome, bool treated)
    {
        if (model.Excludes(treated))
        {
            return null;
        }

        return outcome ?? (model.Spec.AssumeNoEvent ? false : null);
    }

    /// <summary>What a case is measured against at some moment; null if nothing.</summary>
    public static bool? ToMeasure(this RevisionModel model, bool? outcome, bool treated, DateTime caseTime, DateTime now)
    {
        // A feed that reports only events has nothing but events in its open windows, and measuring those would inflate O/E.
        var tooSoon = model.Spec.AssumeNoEvent && !model.IsWindowClosed(caseTime, now);
        return tooSoon ? null : model.ToLearn(outcome, treated);
    }

    public static DateTime WindowEnd(this RevisionModel model, DateTime caseTime) =>
        new(Math.Min(caseTime.Ticks + model.Window.Ticks, DateTime.MaxValue.Ticks), DateTimeKind.Utc);

    /// <summary>With no window there is nothing to wait for, even if the caller's clock runs ahead of ours.</summary>
    public static bool IsWindowClosed(this RevisionModel model, DateTime caseTime, DateTime now) =>
        model.Window == TimeSpan.Zero || model.WindowEnd(caseTime) <= now;
}
