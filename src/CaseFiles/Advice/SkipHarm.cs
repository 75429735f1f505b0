namespace RevisionGrid.CaseFiles;

/// <summary>Whether leaving out the invalid rows would leave a file that tells another story.</summary>
internal sealed class SkipHarm
{
    private readonly Share all = new("rows");
    private readonly Share events = new("events");
    private readonly Share nonEvents = new("cases without the event");

    /// <summary>"51 of the 60 rows", if most rows, or most with one outcome, are invalid. Otherwise null.</summary>
    public string? Loss => all.IfMost ?? events.IfMost ?? nonEvents.IfMost;

    public void Add(bool isInvalid, bool? outcome)
    {
        all.Add(isInvalid);
        if (outcome is { } isEvent)
        {
            (isEvent ? events : nonEvents).Add(isInvalid);
        }
    }

    private sealed class Share(string noun)
    {
        private int rows;
        private int invalid;

        public string? IfMost => invalid * 2L > rows ? FormattableString.Invariant($"{invalid:N0} of the {rows:N0} {noun}") : null;

        public void Add(bool isInvalid)
        {
            rows++;
            invalid += isInvalid ? 1 : 0;
        }
    }
}
