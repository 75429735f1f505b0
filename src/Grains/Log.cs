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

    [LoggerMessage(LogLevel.Warning, "Site {Site} has an unreadable snapshot, and is replaying its whole journal")]
    public static partial void SnapshotUnreadable(ILogger logger, string site, Exception error);
}
