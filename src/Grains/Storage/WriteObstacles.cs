namespace RevisionGrid.Grains;

/// <summary>
/// Why a database cannot be written. A quota can stop real writes and let a probe through, so a failure is remembered for a while.
/// </summary>
internal sealed class WriteObstacles(TimeProvider timers)
{
    public const string Silent = "The database does not answer.";
    public const string Full = "The database's disk is full.";
    public const string Failing = "The database's disk refuses writes.";
    public const string ReadOnly = "The database is read-only.";

    /// <summary>A disk with less room than this counts as full.</summary>
    public const int ProbeBytes = 1024 * 1024;

    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(3);

    private volatile Failure? last;

    public string? Recent => last is { } failure && timers.GetElapsedTime(failure.At) < Memory ? failure.Cause : null;

    /// <summary>Remembers a failed write, and returns what its caller is told.</summary>
    public RevisionGridException Note(string cause)
    {
        last = new(cause, timers.GetTimestamp());
        return Refusal(cause);
    }

    public static RevisionGridException Refusal(string cause) =>
        new(ErrorKind.Unavailable, null, $"{cause} The call may or may not have been recorded; repeat it.");

    private sealed record Failure(string Cause, long At);
}
