using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;

namespace RevisionGrid.Dashboard.Access;

/// <summary>
/// The person at one open page. A page outlives its request, so the sign-in is checked again before every load and action.
/// </summary>
internal sealed class Session(AuthenticationStateProvider authentication, IDashboardHost host, NavigationManager navigation)
{
    private Caller? caller;

    /// <summary>
    /// Raised when what the pages show may have changed, or the sign-in has ended. True if it was this person's own doing.
    /// </summary>
    public event Action<bool>? Changed;

    public bool Ended { get; private set; }

    /// <summary>As last checked. The layout shows no page before the first check.</summary>
    public Caller Caller => caller ?? throw SignedOut();

    public async Task<Caller> Check()
    {
        var user = (await authentication.GetAuthenticationStateAsync()).User;
        if (!Ended && await host.Identify(user) is { } current)
        {
            return caller = current;
        }

        if (!Ended)
        {
            Ended = true;
            Changed?.Invoke(true);
            navigation.NavigateTo($"{Links.SignIn}?problem={SignInProblem.Ended}", forceLoad: true);
        }

        throw SignedOut();
    }

    public async Task<T> Act<T>(Func<Caller, Task<T>> call)
    {
        var current = await Check();
        return await current.Act(() => call(current));
    }

    public async Task Act(Func<Caller, Task> call)
    {
        var current = await Check();
        await current.Act(() => call(current));
    }

    public void Refresh(bool atOnce) => Changed?.Invoke(atOnce);

    private static RevisionGridException SignedOut() => new(ErrorKind.Unauthenticated, null, "Your sign-in has ended. Sign in again.");
}
