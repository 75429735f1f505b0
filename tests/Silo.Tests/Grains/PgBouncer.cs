using System.Diagnostics;
using Npgsql;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>A real PgBouncer on 127.0.0.1, in front of one database.</summary>
internal sealed class PgBouncer : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("revisiongrid-pgbouncer-").FullName;
    private readonly int port = Ports.Free();
    private readonly Process process;

    private PgBouncer(string program, string database, string settings)
    {
        var server = new NpgsqlConnectionStringBuilder(database);
        Address = $"{database};Port={port}";
        File.WriteAllText(Path.Combine(folder, "users"), $"\"{server.Username}\" \"{server.Password}\"\n");
        File.WriteAllText(
            Path.Combine(folder, "pgbouncer.ini"),
            $"""
            [databases]
            * = host=127.0.0.1 port={server.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {folder}/users
            default_pool_size = 30
            {settings}
            """
        );

        // PgBouncer refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["-u", "postgres"] : [];
        process = Process.Start(program, ["-q", .. user, Path.Combine(folder, "pgbouncer.ini")]);
    }

    public string Address { get; }

    public static async Task<PgBouncer> Start(string database, string settings)
    {
        var program = $"/usr/sbin:{Environment.GetEnvironmentVariable("PATH")}"
            .Split(Path.PathSeparator)
            .Select(bin => Path.Combine(bin, "pgbouncer"))
            .FirstOrDefault(File.Exists);
        Assert.True(program is not null || Environment.GetEnvironmentVariable("CI") != "true", "PgBouncer is not installed.");
        Assert.SkipWhen(program is null, "PgBouncer is not installed.");
        var pooler = new PgBouncer(program, database, settings);
        await Eventually.Get(() => Record.ExceptionAsync(pooler.Knock).AsTask(), error => error is null || pooler.process.HasExited);
        return pooler;
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    private async Task Knock()
    {
        using var client = new System.Net.Sockets.TcpClient();
        await client.ConnectAsync(System.Net.IPAddress.Loopback, port);
    }
}
