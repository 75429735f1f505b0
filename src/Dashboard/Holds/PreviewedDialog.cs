using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.Logging;
using RevisionGrid.Dashboard.Access;
using RevisionGrid.Dashboard.Components;

namespace RevisionGrid.Dashboard.Holds;

/// <summary>A dialog that sets a period aside, and only one that the governor has been shown.</summary>
public abstract class PreviewedDialog : ComponentBase
{
    private int edition;

    [Parameter, EditorRequired]
    public string Model { get; set; } = "";

    [Parameter, EditorRequired]
    public SiteStatus Status { get; set; } = null!;

    private protected SetAsidePreview? Preview { get; private set; }

    private protected string? Problem { get; private set; }

    private protected bool Busy { get; private set; }

    private protected string Subject => $"{Status.Site}, {Model}";

    [Inject]
    private Session Session { get; set; } = null!;

    [Inject]
    private IGrainFactory Grains { get; set; } = null!;

    [Inject]
    private ILogger<PreviewedDialog> Log { get; set; } = null!;

    private protected Task<T> AtSite<T>(Func<ISiteGrain, Task<T>> call) =>
        Session.Act(caller => call(Grains.Site(caller.Tenant, Model, Status.Site)));

    /// <summary>Also disowns a preview that is still being worked out.</summary>
    private protected void DropPreview() => (Preview, Problem, Busy, edition) = (null, null, false, edition + 1);

    private protected async Task ShowPreview(Func<CasePeriod> period)
    {
        DropPreview();
        Busy = true;
        var asked = edition;
        (SetAsidePreview? Preview, string? Problem) result;
        try
        {
            result = (await AtSite(site => site.PreviewSetAside(period())), null);
        }
        catch (Exception error)
        {
            result = (null, Failures.Explain(error, Log).Message);
        }

        if (asked == edition)
        {
            (Preview, Problem, Busy) = (result.Preview, result.Problem, false);
        }
    }

    private protected Task<ChangeResult> SetPreviewedAside(string reason) =>
        Preview is { Period: var period }
            ? AtSite(site => site.SetAside(period, reason))
            : throw RevisionGridException.Invalid(null, "See the preview first. Nothing has changed.");
}
