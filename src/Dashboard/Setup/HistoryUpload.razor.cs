using Microsoft.AspNetCore.Components;
using RevisionGrid.Dashboard.Components;

namespace RevisionGrid.Dashboard.Setup;

public sealed partial class HistoryUpload
{
    private readonly CancellationTokenSource leaving = new();
    private ChosenFile? dropped;
    private ChosenFile? events;
    private (ModelSpec Spec, ChosenFile? File) sampledFor;
    private IReplayedHistory? replayed;
    private RevisionGridException? problem;
    private bool busy;
    private long? imported;

    // Counts changes of file, spec and choices, so that work begun before one is never shown after it.
    private int edition;

    [Parameter, EditorRequired]
    public string Model { get; set; } = "";

    [Parameter, EditorRequired]
    public ModelSpec Spec { get; set; } = null!;

    /// <summary>A file that the page has already taken. Without one, a file is asked for.</summary>
    [Parameter]
    public ChosenFile? Given { get; set; }

    [Parameter]
    public SiteMode? PolicyMode { get; set; }

    [Parameter]
    public bool NeedsReason { get; set; }

    [Parameter]
    public Func<Task>? BeforeImport { get; set; }

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    private ChosenFile? Cases => Given ?? dropped;

    private ChosenFile? Events => Spec.AssumeNoEvent ? events : null;

    private string[] Needed => Events is null ? ["score", "outcome"] : ["score"];

    public void Dispose() => leaving.Cancel();

    protected override Task OnParametersSetAsync()
    {
        // The events' drop leaves the page with the setting, and takes its file with it.
        events = Events;
        return ReferenceEquals(sampledFor.Spec, Spec) && sampledFor.File == Cases ? Task.CompletedTask : Sample();
    }

    private void Forget() => (edition, replayed) = (edition + 1, null);

    private Task TakeCases(ChosenFile? file)
    {
        dropped = file;
        return Sample();
    }

    private Task TakeEvents(ChosenFile? file)
    {
        events = file;
        return Sample();
    }

    private async Task Sample()
    {
        Forget();
        (sampledFor, problem, var mine) = ((Spec, Cases), null, edition);
        try
        {
            await Sample(Cases, ColumnFields.RolesOf(Spec), mine);
            await Sample(Events, ColumnFields.EventRolesOf(Spec), mine);
        }
        catch (Exception error)
        {
            if (mine == edition)
            {
                Show(error);
            }
        }
    }

    private async Task Sample(ChosenFile? file, IEnumerable<string> roles, int mine)
    {
        if (file is not null && await file.Upload.Sample(Spec, file.Choices) is var found && mine == edition)
        {
            file.Match(found, roles);
        }
    }

    private async Task<string?> Replay()
    {
        Forget();
        (busy, problem, var mine) = (true, null, edition);
        StateHasChanged();
        try
        {
            if (Array.Find(Needed, role => Cases!.Choices.Columns.GetValueOrDefault(role, "") == "") is { } unmatched)
            {
                var otherwise = unmatched == "outcome" && Spec.AssumeNoEvent ? ", or add a table of events" : "";
                throw RevisionGridException.Invalid(unmatched, $"Choose the column that holds the {unmatched}{otherwise}.");
            }

            await Session.Check();
            var result = await Cases!.Upload.Replay(Model, Spec, Cases.Choices, Events, leaving.Token);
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

    private async Task<string?> Import(IReplayedHistory history, SiteMode mode, string? reason)
    {
        (busy, imported) = (true, 0);
        StateHasChanged();
        try
        {
            await (BeforeImport?.Invoke() ?? Task.CompletedTask);
            await history.Import(await Session.Check(), Model, mode, reason, rows => InvokeAsync(() => ShowProgress(rows)));
            if (!leaving.IsCancellationRequested)
            {
                Navigation.NavigateTo(Links.Model(Model));
            }

            return $"The history is imported, and its new sites are in {ContractJson.Name(mode)} mode.";
        }
        finally
        {
            (busy, imported) = (false, null);
            StateHasChanged();
        }
    }

    private void ShowProgress(long rows)
    {
        imported = busy ? rows : null;
        StateHasChanged();
    }

    private void Show(Exception error) => problem = leaving.IsCancellationRequested ? null : Failures.Explain(error, Log);
}
