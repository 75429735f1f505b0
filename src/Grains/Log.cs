using Microsoft.Extensions.Logging;

namespace RevisionGrid.Grains;

/// <summary>Nothing logged here names a case, a value or a key.</summary>
internal static partial class Log
{
    /// <summary>Runs background work that a later round will try again.</summary>
    public static async Task Attempt(this ILogger logger, string work, Func<Task> attempt)
    {
        try
        {
            await attempt();
        }
        catch (OperationCanceledException)
        {
            // The silo is stopping.
        }
        catch (Exception error)
        {
            WillRetry(logger, work, error.GetBaseException().Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Work} failed and will be tried again: {Cause}")]
    public static partial void WillRetry(ILogger logger, string work, string cause);

    [LoggerMessage(LogLevel.Warning, "Site {Site} failed what it had in flight, and will reload from its journal")]
    public static partial void SiteFailed(ILogger logger, string site, Exception error);

    [LoggerMessage(LogLevel.Warning, "Site {Site} has a damaged {Part}, and is rebuilding it from its journal")]
    public static partial void Rebuilding(ILogger logger, string site, string part);

    [LoggerMessage(LogLevel.Error, "Site {Site} had reached entry {Reached}, but its journal has lost entries and now ends at {Kept}")]
    public static partial void EntriesLost(ILogger logger, string site, long reached, long kept);
}
