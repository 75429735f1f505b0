using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Hosting;

/// <summary>Asks whether the database can be written. Anyone may ask, so callers share one probe, and its answer for a moment.</summary>
internal sealed class WriteProbe(Database database, TimeProvider timers)
{
    private static readonly TimeSpan Freshness = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Lock turn = new();
    private Task<string?>? latest;
    private long startedAt;

    public async Task<string?> Obstacle()
    {
        var answer = Latest().WaitAsync(Patience, timers);
        await ((Task)answer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return answer.IsCompletedSuccessfully ? await answer : WriteObstacles.Silent;
    }

    private Task<string?> Latest()
    {
        lock (turn)
        {
            if (latest is null || (latest.IsCompleted && timers.GetElapsedTime(startedAt) > Freshness))
            {
                (latest, startedAt) = (Task.Run(database.WriteObstacle), timers.GetTimestamp());
            }

            return latest;
        }
    }
}
