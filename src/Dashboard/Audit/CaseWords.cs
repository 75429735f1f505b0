namespace RevisionGrid.Dashboard.Audit;

/// <summary>What became of a case, as its record and its stay's page both say it.</summary>
internal static class CaseWords
{
    public static string Outcome(CaseDetails details) =>
        details.Outcome switch
        {
            1 => "Event",
            0 => "No event",
            _ => "None",
        };

    public static string Fate(CaseDetails details)
    {
        var source = details switch
        {
            { Corrected: true } => "corrected; ",
            { Assumed: true } => "assumed; ",
            _ => "",
        };
        return source
            + details switch
            {
                { Uncounted: Uncounted.Voided } => "voided, so not learned",
                { Counted: false } => "not counted, so not learned",
                { Status: null } => "not yet reported",
                { Status: OutcomeStatus.Held } => "held until its window closes, or while its site waits",
                { Status: OutcomeStatus.SetAside } => "set aside, so not learned",
                { Status: OutcomeStatus.Excluded } => "treated, so not learned",
                { Status: OutcomeStatus.Withdrawn } => "withdrawn",
                _ => "learned",
            };
    }

    public static string Counted(CaseDetails details) =>
        details.Uncounted switch
        {
            null => "Yes",
            Uncounted.TooClose => "No: a counted score is less than the horizon away",
            Uncounted.NotFirst => "No: only a stay's first score counts",
            Uncounted.Voided => "No: it was voided",
            Uncounted.AfterEvent => "No: it came at or after the event",
            _ => throw new ArgumentOutOfRangeException(nameof(details), details.Uncounted, "This reason has no wording."),
        };
}
