using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Forms;
using RevisionGrid.Dashboard.Components;

namespace RevisionGrid.Dashboard.Setup;

public sealed partial class HistoryUpload
{
    private readonly CancellationTokenSource leaving = new();
    private string? fileName;
    private IUpload? upload;
    private UploadChoices choices = new();
    private FileSample? sample;
    private ModelSpec? sampledFor;
    private IReplayedHistory? replayed;
    private RevisionGridException? problem;
    private bool receiving;
    private bool busy;
    private long imported;

    // Counts changes of file, spec and choices, so that work begun before one is never shown after it.
    private int edition;

    [Parameter, EditorRequired]
    public string Model { get; set; } = "";

    [Parameter, EditorRequired]
    public ModelSpec Spec { get; set; } = null!;

    [Parameter]
    public bool MayImport { get; set; } = true;

    [Parameter]
    public Func<Task>? BeforeImport { get; set; }

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    public void Dispose()
    {
        leaving.Cancel();
        upload?.Dispose();
    }

    protected override Task OnParametersSetAsync() => ReferenceEquals(sampledFor, Spec) ? Task.CompletedTask : Sample();

    private void Forget() => (edition, replayed) = (edition + 1, null);

    private async Task Receive(InputFileChangeEventArgs chosen)
    {
        if (chosen.FileCount == 0)
        {
            return;
        }

        Forget();
        upload?.Dispose();
        (upload, sample, problem, choices, fileName, receiving) = (null, null, null, new(), chosen.File.Name, true);
        try
        {
            if (chosen.File.Size > Limits.FileBytes)
            {
                throw new RevisionGridException(
                    ErrorKind.TooLarge,
                    "file",
                    $"{fileName} is larger than the limit of {Limits.FileBytes >> 30} GB."
                );
            }

            await using var content = chosen.File.OpenReadStream(Limits.FileBytes, leaving.Token);
            upload = await Uploads.Receive(await Session.Check(), content, fileName, leaving.Token);
            if (leaving.IsCancellationRequested)
            {
                upload.Dispose();
                return;
            }

            await Sample();
        }
        catch (Exception error)
        {
            Show(error);
        }
        finally
        {
            receiving = false;
        }
    }

    private async Task Sample()
    {
        Forget();
        (sampledFor, var mine) = (Spec, edition);
        try
        {
            var found = upload is null ? null : await upload.Sample(Spec, choices);
            if (mine == edition && found is not null)
            {
                (sample, problem) = (found, null);
                Match(found);
            }
        }
        catch (Exception error)
        {
            if (mine == edition)
            {
                sample = null;
                Show(error);
            }
        }
    }

    /// <summary>Keeps each match that still makes sense, and takes the reader's suggestion for the rest.</summary>
    private void Match(FileSample found)
    {
        var before = new Dictionary<string, string>(choices.Columns);
        var sameColumns = before.Values.All(column => column == "" || found.Columns.Contains(column));
        choices.Columns.Clear();
        foreach (var role in ColumnFields.Roles(Spec))
        {
            choices.Columns[role] =
                sameColumns && before.TryGetValue(role, out var column) && before["score"] != ""
                    ? column
                    : found.Suggested.GetValueOrDefault(role, "");
        }
    }

    private async Task<string?> Replay()
    {
        Forget();
        (busy, problem, var mine) = (true, null, edition);
        StateHasChanged();
        try
        {
            if (Array.Find(ColumnFields.Needed, role => choices.Columns.GetValueOrDefault(role, "") == "") is { } unmatched)
            {
                throw RevisionGridException.Invalid(unmatched, $"Choose the column that holds the {unmatched}.");
            }

            await Session.Check();
            var result = await upload!.Replay(Model, Spec, choices, leaving.Token);
            replayed = mine == edition ? result : null;
        }
        catch (Exception error)
        {
            Show(error);
        }

        busy = false;
        StateHasChanged();
        return null;
    }

    private async Task<string?> Import(IReplayedHistory history)
    {
        (busy, imported) = (true, 0);
        StateHasChanged();
        try
        {
            await (BeforeImport?.Invoke() ?? Task.CompletedTask);
            await history.Import(await Session.Check(), Model, rows => InvokeAsync(() =>
                {
                    imported = rows;
                    StateHasChanged();
                }));
            if (!leaving.IsCancellationRequested)
            {
                Navigation.NavigateTo(Links.Model(Model));
            }

            return "The history is imported.";
        }
        finally
        {
            busy = false;
            StateHasChanged();
        }
    }

    private void Show(Exception error) => problem = leaving.IsCancellationRequested ? null : Failures.Explain(error, Log);
}
