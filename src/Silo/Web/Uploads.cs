using System.Globalization;
using RevisionGrid.CaseFiles;
using RevisionGrid.Dashboard.Setup;
using RevisionGrid.Figures;
using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Web;

/// <summary>Gives the dashboard the command line's file reader, replay and import.</summary>
internal sealed class Uploads(Importer importer, IGrainFactory grains) : IUploads, IDisposable
{
    // A replay takes every core it can get, and this process is also answering clinicians.
    private readonly SemaphoreSlim turn = new(1);

    public async Task<IUpload> Receive(Caller caller, Stream content, string name, CancellationToken stop)
    {
        caller.Require(Permission.Administer);
        var file = await InputFile.Spool(content, name, stop);
        try
        {
            return new Upload(file, await Task.Run(() => FilePreview.Sheets(file), stop), this);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public void Dispose() => turn.Dispose();

    private static FileChoices ForReader(UploadChoices choices) =>
        new()
        {
            InForm = true,
            Columns = new Dictionary<string, string>(choices.Columns),
            Sheet = choices.Sheet,
            Encoding = Given(choices.Encoding),
            TimeZone = Given(choices.TimeZone),
            Dates = Parse<DateForm>(choices.Dates),
            Decimal = Parse<DecimalMark>(choices.Decimal),
            RepeatedIds = Parse<RepeatedIds>(choices.RepeatedIds),
            RowNames = Parse<YesOrNo>(choices.RowNames),
            Events = Listed(choices.Events),
            NoEvents = Listed(choices.NoEvents),
            Missing = Listed(choices.Missing),
            Site = Given(choices.Site),
            SkipInvalid = choices.SkipInvalid,
        };

    private static string[] Listed(string? text) =>
        text?.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static string? Given(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();

    private static T? Parse<T>(string? name)
        where T : struct, Enum => name is null ? null : Enum.Parse<T>(name);

    private async Task<T> InTurn<T>(Func<T> work, CancellationToken stop)
    {
        await turn.WaitAsync(stop);
        try
        {
            return await Task.Run(work, stop);
        }
        finally
        {
            turn.Release();
        }
    }

    // Never cancelled: a model whose import is unfinished takes no live cases.
    private async Task Import(CaseHistory history, Caller caller, string name, SiteMode mode, string? reason, Action<long> rowsDone)
    {
        caller.Require(Permission.Administer);
        var model = grains.Model(caller.Tenant, name);
        if (StartingMode.PolicyFor(await caller.Act(model.GetDetails), history, mode) is { } policy)
        {
            StartingMode.RequireApplied(await caller.Act(() => model.ChangePolicy(policy, StartingMode.Reason)));
        }

        await HistoryImport.Send(
            history,
            chunk => importer.Send(caller, name, chunk with { Reason = reason }),
            rows => rowsDone(rows),
            CancellationToken.None
        );
    }

    private sealed class Upload(InputFile file, IReadOnlyList<string> sheets, Uploads uploads) : IUpload
    {
        public IReadOnlyList<string> Sheets => sheets;

        public async Task<FileSample> Sample(ModelSpec spec, UploadChoices choices)
        {
            var unmatched = ForReader(choices) with { Columns = new Dictionary<string, string>() };
            var preview = await Task.Run(() => FilePreview.Of(file, Roles.AddedBy(new RevisionModel(spec)), unmatched));
            return new FileSample(preview.Columns, preview.Rows, preview.Suggested);
        }

        public async Task<ProposedSpec> Propose(UploadChoices choices, CancellationToken stop)
        {
            var settled = ForReader(choices);
            var proposal = await uploads.InTurn(() => SpecProposal.Of(file, settled, stop), stop);
            return new(proposal.Spec, proposal.Columns, proposal.Notes);
        }

        public async Task<IReplayedHistory> Replay(
            string model,
            ModelSpec spec,
            UploadChoices choices,
            ChosenFile? events,
            CancellationToken stop
        )
        {
            var (design, settled, shuffles) = (new RevisionModel(spec), ForReader(choices), choices.ShuffleTies);
            var table = events is null ? null : await ((Upload)events.Upload).ReadEvents(design, settled, events.Choices, stop);
            return await uploads.InTurn(() => Replay(model, design, settled, table, shuffles, stop), stop);
        }

        public void Dispose() => file.Dispose();

        /// <summary>Times that are read in two zones would put events before their scores, so the cases' choices are the default.</summary>
        private Task<EventFile> ReadEvents(RevisionModel model, FileChoices forCases, UploadChoices choices, CancellationToken stop)
        {
            var own = ForReader(choices);
            var settled = own with
            {
                // Left unsaid, so that the reader still stops at a table that holds non-events too.
                Columns = own.Columns.Where(match => match is not { Key: Roles.Outcome, Value: "" }).ToDictionary(),
                TimeZone = own.TimeZone ?? forCases.TimeZone,
                Dates = own.Dates ?? forCases.Dates,
                Site = own.Site ?? forCases.Site,
            };
            var options = new ReadOptions { KeepIds = true, Stop = stop };
            return uploads.InTurn(() => EventFile.ReadFor(forCases, file, model, settled, options), stop);
        }

        private ReplayedHistory Replay(
            string name,
            RevisionModel model,
            FileChoices choices,
            EventFile? events,
            bool shuffles,
            CancellationToken stop
        )
        {
            using var skipped = new StringWriter(CultureInfo.InvariantCulture);
            var options = new ReadOptions
            {
                KeepIds = true,
                Events = events,
                Skipped = skipped,
                Stop = stop,
            };
            var history = CaseHistory.Read(file, model, choices, options);
            history.Cases.ShufflesTies = shuffles;
            var report = ReplayReport.View($"{name}: replay of {file.Name}", Revision.Replay.Run(model, history.Cases));
            return new ReplayedHistory(history, events, report, history.Skipped > 0 ? skipped.ToString() : null, uploads);
        }
    }

    private sealed class ReplayedHistory(CaseHistory history, EventFile? events, ReportView report, string? skipped, Uploads uploads)
        : IReplayedHistory
    {
        public ReportView Report => report;

        public int Cases => history.Cases.Count;

        public IReadOnlyList<string> Notes => [.. history.Notes, .. OfEvents(events?.Notes)];

        public IReadOnlyList<string> Warnings => [.. history.Warnings, .. OfEvents(events?.Warnings)];

        public string? SkippedRows => skipped;

        public Task Import(Caller caller, string model, SiteMode mode, string? reason, Action<long> rowsDone) =>
            Task.Run(() => uploads.Import(history, caller, model, mode, reason, rowsDone));

        private IEnumerable<string> OfEvents(IEnumerable<string>? remarks) =>
            remarks?.Select(remark => $"{events!.Table.File.Name}: {remark}") ?? [];
    }
}
