using System.Diagnostics;

namespace RevisionGrid.Tests;

internal static class Eventually
{
    /// <summary>Polls for something that background work brings about. The limit only ends a test that would hang.</summary>
    public static async Task<T> Get<T>(Func<Task<T>> read, Func<T, bool> done)
    {
        for (var waiting = Stopwatch.StartNew(); ; await Task.Delay(50))
        {
            var value = await read();
            if (done(value))
            {
                return value;
            }

            Assert.True(waiting.Elapsed < TimeSpan.FromSeconds(90), $"Gave up waiting. The last value was {value}.");
        }
    }
}
