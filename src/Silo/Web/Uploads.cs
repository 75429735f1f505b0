using System.Globalization;
using RevisionGrid.CaseFiles;
using RevisionGrid.Dashboard.Setup;
using RevisionGrid.Figures;
using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Web;

/// <summary>Gives the dashboard the command line's file reader, replay and import.</summary>
internal sealed class Uploads(Importer importer) : IUploads, IDisposable
{
    // A replay takes every core it can get, and this process is also answering clinicians.
    private readonly SemaphoreSlim turn = new(1);

    public async Task<IUpload> Receive(Caller caller, Stream content, string name, CancellationToken stop)
    {
        caller.Require(Permission.Administer);
        var file = await InputFile.Spool(content, name, stop);
        try
        {
            return new Upload(file, await Task.Run(() => FilePreview.Sheets(file), stop), turn, importer);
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

    private sealed class Upload(InputFile file, IReadOnlyList<string> sheets, SemaphoreSlim turn, Importer importer) : IUpload
    {
        public IReadOnlyList<string> Sheets => sheets;

        public async Task<FileSample> Sample(ModelSpec spec, UploadChoices choices)
        {
            var unmatched = ForReader(choices) with { Columns = new Dictionary<string, string>() };
            var preview = await Task.Run(() => FilePreview.Of(file, Roles.AddedBy(new RevisionModel(spec)), unmatched));
            return new FileSample(preview.Columns, preview.Rows, preview.Suggested);
        }

        public async Task<IReplayedHistory> Replay(string model, ModelSpec spec, UploadChoices choices, CancellationToken stop)
        {
            var settled = ForReader(choices);
            await turn.WaitAsync(stop);
            try
            {
                return await Task.Run(() => Replay(model, new RevisionModel(spec), settled, stop), stop);
            }
            finally
            {
                turn.Release();
            }
        }

        public void Dispose() => file.Dispose();

        private ReplayedHistory Replay(string name, RevisionModel model, FileChoices choices, CancellationToken stop)
        {
            using var skipped = new StringWriter(CultureInfo.InvariantCulture);
            var history = CaseHistory.Read(
                file,
                model,
                choices,
                new ReadOptions
                {
                    KeepIds = true,
                    Skipped = skipped,
                    Stop = stop,
                }
            );
            var report = ReplayReport.View($"{name}: replay of {file.Name}", Revision.Replay.Run(model, history.Cases));
            return new ReplayedHistory(history, report, history.Skipped > 0 ? skipped.ToString() : null, importer);
        }
    }

    private sealed class ReplayedHistory(CaseHistory history, ReportView report, string? skipped, Importer importer) : IReplayedHistory
    {
        public ReportView Report => report;

        public int Cases => history.Cases.Count;

        public IReadOnlyList<string> Notes => history.Notes;

        public IReadOnlyList<string> Warnings => history.Warnings;

        public string? SkippedRows => skipped;

        // Never cancelled: a model whose import is unfinished takes no live cases.
        public Task Import(Caller caller, string model, Action<long> rowsDone) =>
            Task.Run(() =>
                HistoryImport.Send(history, chunk => importer.Send(caller, model, chunk), rows => rowsDone(rows), CancellationToken.None)
            );
    }
}
