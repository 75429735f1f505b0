using Microsoft.Extensions.Logging;

namespace RevisionGrid.Dashboard.Components;

internal static partial class Failures
{
    /// <summary>A refusal is written for its reader. Anything else may name the server's insides, so it goes to the log instead.</summary>
    public static RevisionGridException Explain(Exception error, ILogger log)
    {
        if (error is RevisionGridException refusal)
        {
            return refusal;
        }

        if (error is Grains.JournalDamagedException damage)
        {
            return damage.ToRefusal();
        }

        LogFailure(log, error);
        return new(
            ErrorKind.Unavailable,
            null,
            "The server could not finish this. Try again in a moment; if it goes on, the server's log has the cause."
        );
    }

    [LoggerMessage(LogLevel.Error, "A dashboard page failed.")]
    private static partial void LogFailure(ILogger log, Exception error);
}
