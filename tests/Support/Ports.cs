using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Tests;

internal static class Ports
{
    private static int last = Random.Shared.Next(12_000, 28_000);

    /// <summary>
    /// A free port below the range that the system hands out, so that it is still free when its server comes back from a restart.
    /// </summary>
    public static int Free()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref last);
            if (Listeners.Obstacle(new(System.Net.IPAddress.Loopback, port)) is null)
            {
                return port;
            }
        }
    }
}
