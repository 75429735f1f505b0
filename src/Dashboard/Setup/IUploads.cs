namespace RevisionGrid.Dashboard.Setup;

internal interface IUploads
{
    Task<IUpload> Receive(Caller caller, Stream content, string name, CancellationToken stop);
}

/// <summary>A history file, held on the server until it is disposed.</summary>
internal interface IUpload : IDisposable
{
    /// <summary>A workbook's sheets. Empty for a text file.</summary>
    IReadOnlyList<string> Sheets { get; }

    Task<FileSample> Sample(ModelSpec spec, UploadChoices choices);

    Task<ProposedSpec> Propose(UploadChoices choices, CancellationToken stop);

    /// <param name="events">A table of events, if the outcomes come that way.</param>
    Task<IReplayedHistory> Replay(string model, ModelSpec spec, UploadChoices choices, ChosenFile? events, CancellationToken stop);
}

/// <param name="Columns">The column for each role and variable. Empty for none.</param>
internal sealed record ProposedSpec(ModelSpec Spec, IReadOnlyDictionary<string, string> Columns, IReadOnlyList<string> Notes);

/// <summary>The cases as they were read and replayed. It is these that are imported, not the file read a second time.</summary>
internal interface IReplayedHistory
{
    ReportView Report { get; }

    int Cases { get; }

    /// <summary>How the file was read.</summary>
    IReadOnlyList<string> Notes { get; }

    IReadOnlyList<string> Warnings { get; }

    /// <summary>The rows that were left out, with their reasons, as CSV. Null if there were none.</summary>
    string? SkippedRows { get; }

    Task Import(Caller caller, string model, SiteMode mode, string? reason, Action<long> rowsDone);
}

/// <param name="Suggested">A column for each role or input that has a likely one.</param>
internal sealed record FileSample(
    IReadOnlyList<string> Columns,
    IReadOnlyList<string[]> Rows,
    IReadOnlyDictionary<string, string> Suggested
);

/// <summary>
/// What the person has settled about a file. Null leaves a matter to the reader, which stops if the file does not decide it.
/// </summary>
public sealed class UploadChoices
{
    /// <summary>The column for each role or input. Empty for none.</summary>
    internal Dictionary<string, string> Columns { get; } = [];

    internal string? Sheet { get; set; }

    internal string? Encoding { get; set; }

    internal string? Dates { get; set; }

    internal string? TimeZone { get; set; }

    internal string? Decimal { get; set; }

    internal string? RepeatedIds { get; set; }

    internal string? RowNames { get; set; }

    internal string? Site { get; set; }

    /// <summary>Values with semicolons between them, as are <see cref="NoEvents"/> and <see cref="Missing"/>.</summary>
    internal string? Events { get; set; }

    internal string? NoEvents { get; set; }

    internal string? Missing { get; set; }

    internal bool SkipInvalid { get; set; }

    internal bool ShuffleTies { get; set; }
}
