using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A case and its outcome, as a row of the cases table and the entry that it points to give them.</summary>
internal sealed record StoredCase(ServedCase Served, OutcomeState Outcome)
{
    /// <summary>The case as an entry about it leaves it.</summary>
    public static StoredCase After(StoredCase? before, Entry entry) =>
        entry switch
        {
            Predicted predicted => new(predicted.Case, new() { Uncounted = predicted.Uncounted }),
            OutcomeChanged change when before is not null => before with { Outcome = change.After },
            _ => throw entry.Unhandled(),
        };

    /// <summary>When the case is to be learned without anyone asking: a held outcome, or an absence that will be assumed.</summary>
    public DateTime? Due(Designs designs)
    {
        var model = designs.Of(Served);
        var waits = Outcome.Stage is Stage.Held || (Outcome.Stage is Stage.Open && model.ToLearn(null, Outcome.Treated) is not null);
        return waits && Outcome.Uncounted is null ? model.WindowEnd(Served.Time) : null;
    }

    public CaseRow ToRow(Designs model) =>
        new(Served.Id, Served.Time.Ticks, Served.Sequence, Due(model)?.Ticks, FiledOutcome.ToBytes(this), Served.Episode);

    /// <summary>The columns decide when a case is learned, and in which period it counts.</summary>
    public bool IsFiledAs(CaseRow row, Designs model) =>
        (Served.Id, Served.Time.Ticks, Served.Sequence, Due(model)?.Ticks, Served.Episode)
        == (row.Id, row.Time, row.Sequence, row.Due, row.Episode);
}
