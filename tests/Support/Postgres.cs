[assembly: AssemblyFixture(typeof(RevisionGrid.Tests.Postgres))]

namespace RevisionGrid.Tests;

/// <summary>The server that a run's tests share, started when first needed. A test that stops its server makes one of its own.</summary>
public sealed class Postgres : IDisposable
{
    private static readonly Lazy<PostgresServer> Server = new(() => new());

    internal static PostgresServer Shared => Server.Value;

    /// <summary>Whether the run has asked to skip every test that uses PostgreSQL, as <c>scripts/test --quick</c> does.</summary>
    public static bool IsLeftOut => Environment.GetEnvironmentVariable("WITHOUT_POSTGRES") == "1";

    /// <summary>Skips the test where PostgreSQL is left out or not installed. In CI, not being installed fails it.</summary>
    public static void Require()
    {
        Assert.SkipWhen(IsLeftOut, "WITHOUT_POSTGRES is set.");
        const string Reason = "PostgreSQL is not installed: initdb is neither in /usr/lib/postgresql nor on PATH.";
        Assert.True(PostgresServer.IsInstalled || Environment.GetEnvironmentVariable("CI") != "true", Reason);
        Assert.SkipUnless(PostgresServer.IsInstalled, Reason);
    }

    /// <summary>The connection string of an empty database on the run's shared server.</summary>
    public static string NewDatabase()
    {
        Require();
        return Shared.CreateDatabase();
    }

    public void Dispose() => (Server.IsValueCreated ? Shared : null)?.Dispose();
}
