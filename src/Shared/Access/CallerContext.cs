namespace RevisionGrid;

/// <summary>Carries a checked caller from the API or the dashboard to the grains. Calls from outside the silos cannot set it.</summary>
internal static class CallerContext
{
    public const string Name = "revisiongrid.caller";

    public static Caller Current =>
        RequestContext.Get(Name) as Caller ?? throw new RevisionGridException(ErrorKind.Unauthenticated, null, "The call carries no key.");

    /// <summary>Makes the grain calls inside <paramref name="call"/> as this caller. The context ends with this method.</summary>
    public static async Task<T> Act<T>(this Caller caller, Func<Task<T>> call)
    {
        RequestContext.Set(Name, caller);
        return await call();
    }

    public static async Task Act(this Caller caller, Func<Task> call)
    {
        RequestContext.Set(Name, caller);
        await call();
    }
}
