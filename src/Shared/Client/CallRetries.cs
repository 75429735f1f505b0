using Orleans.Runtime.Messaging;

namespace RevisionGrid;

/// <summary>Repeats a call whose silo has gone, if it is a read or is about a case. Other calls are not safe to repeat unasked.</summary>
/// <param name="waitOutRefusals">Whether to repeat after an overload or a database outage too, which the HTTP API passes on.</param>
internal sealed class CallRetries(TimeSpan patience, bool waitOutRefusals, TimeProvider timers) : IOutgoingGrainCallFilter
{
    public Task Invoke(IOutgoingGrainCallContext context)
    {
        if (SilentCalls.IsCopy || RequiresAttribute.Of(context.InterfaceMethod) is not { } permission)
        {
            return context.Invoke();
        }

        return Repeat(context, permission is Permission.Govern or Permission.Administer ? TimeSpan.Zero : patience);
    }

    private async Task Repeat(IOutgoingGrainCallContext context, TimeSpan limit)
    {
        // The limit runs from the first failure, which for a frozen silo comes only with its eviction.
        long? failedAt = null;
        for (var waitMs = 20; ; waitMs = Math.Min(2 * waitMs, waitOutRefusals ? 1000 : 200))
        {
            try
            {
                await context.Invoke();
                return;
            }
            catch (Exception error) when (IsPassing(error) && timers.GetElapsedTime(failedAt ??= timers.GetTimestamp()) < limit)
            {
                await Task.Delay(TimeSpan.FromMilliseconds(Random.Shared.Next(waitMs / 2, waitMs)), timers);
            }
            catch (Exception error) when (error is OrleansException or TimeoutException)
            {
                throw new RevisionGridException(
                    ErrorKind.Unavailable,
                    null,
                    "The silo or its database did not answer. The call may or may not have been recorded; repeat it.",
                    error
                );
            }
        }
    }

    private bool IsPassing(Exception error) =>
        error is OrleansMessageRejectionException or SiloUnavailableException or ConnectionFailedException
        || (waitOutRefusals && error is OrleansException or TimeoutException or RevisionGridException { IsRefusal: false });
}
