using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.Logging;
using RevisionGrid.Dashboard.Access;

namespace RevisionGrid.Dashboard.Components;

/// <summary>A page or card that loads its data when its parameters change, and again whenever the tenant's data does.</summary>
public abstract class LiveComponent : ComponentBase, IDisposable
{
    private static readonly TimeSpan LongestRest = TimeSpan.FromSeconds(10);

    private Task? running;
    private Task rested = Task.CompletedTask;
    private bool resting;
    private bool wanted;
    private bool disposed;

    [Inject]
    internal Session Session { get; set; } = null!;

    [Inject]
    internal Clocks Clocks { get; set; } = null!;

    private protected Caller Caller => Session.Caller;

    private protected LoadState State { get; private set; } = new(HasData: false, Busy: true, Error: null);

    [Inject]
    private ILogger<LiveComponent> Log { get; set; } = null!;

    public void Dispose()
    {
        disposed = true;
        Session.Changed -= Refresh;
        Release();
        GC.SuppressFinalize(this);
    }

    protected override Task OnParametersSetAsync()
    {
        Session.Changed -= Refresh;
        Session.Changed += Refresh;
        State = State with { Busy = true };
        return Reload();
    }

    /// <summary>Never runs twice at once, so the last load to finish is the one for the latest parameters.</summary>
    private protected abstract Task Load();

    private protected virtual void Release() { }

    private protected Task Reload()
    {
        wanted = true;
        return running is { IsCompleted: false } ? running : running = LoadWhileWanted();
    }

    private void Refresh(bool atOnce) =>
        _ = InvokeAsync(async () =>
        {
            if (!atOnce)
            {
                if (resting)
                {
                    return;
                }

                resting = true;
                await (running ?? Task.CompletedTask);
                await rested;
                resting = false;
            }

            await Reload();
            StateHasChanged();
        });

    private async Task LoadWhileWanted()
    {
        // A load that finished at once would draw new sections while Blazor is going through those that read the address,
        // and one more of them in that list ends the circuit.
        await Task.Yield();
        while (wanted && !disposed)
        {
            wanted = false;
            var (forNewParameters, started) = (State.Busy, Clocks.Timers.GetTimestamp());
            try
            {
                await Session.Check();
                await Load();
                State = new(HasData: true, Busy: wanted && State.Busy, Error: null);
            }
            catch (Exception error)
            {
                // Through a passing failure the last figures stay, with a warning. They never stand in for other ones.
                var refusal = Failures.Explain(error, Log);
                var passing = refusal.Kind is ErrorKind.Unavailable or ErrorKind.Overloaded;
                State = new(State.HasData && passing && !forNewParameters, wanted && State.Busy, refusal);
            }

            // A page left open on a busy network spends about a tenth of its time loading, and leaves the rest to predictions.
            var rest = 9 * Clocks.Timers.GetElapsedTime(started);
            rested = Task.Delay(rest < LongestRest ? rest : LongestRest, Clocks.Timers);
        }
    }
}

public sealed record LoadState(bool HasData, bool Busy, RevisionGridException? Error);
