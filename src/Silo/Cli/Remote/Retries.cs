namespace RevisionGrid.Silo.Cli;

/// <summary>The waits between attempts at one request. Every request that a command makes is safe to repeat.</summary>
internal sealed class Retries(TimeSpan patience, Terminal terminal)
{
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(8);

    private TimeSpan backOff = TimeSpan.FromMilliseconds(250);
    private long? firstFailure;

    /// <summary>Waits as long as the server asked, or else longer each time. Throws once that would go past the user's patience.</summary>
    /// <param name="cause">A sentence without its full stop.</param>
    public async Task Wait(string cause, TimeSpan? asked, CancellationToken stop)
    {
        // The jitter keeps the nightly jobs of many sites from coming back in step.
        var wait = asked > backOff ? asked.Value : backOff * (1 + (Random.Shared.NextDouble() / 4));
        var first = firstFailure is null;
        if (terminal.Clock.GetElapsedTime(firstFailure ??= terminal.Clock.GetTimestamp()) + wait > patience)
        {
            throw new RevisionGridException(
                ErrorKind.Unavailable,
                null,
                $"{cause}. It is safe to run the same command again; --retry-seconds sets how long it keeps trying."
            );
        }

        if (first)
        {
            terminal.Warn(FormattableString.Invariant($"{cause}. Retrying for up to {patience.TotalSeconds} s."));
        }

        backOff = backOff < LongestBackOff ? backOff * 2 : backOff;
        await Task.Delay(wait, terminal.Clock, stop);
    }
}
