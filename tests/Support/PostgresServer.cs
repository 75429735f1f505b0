using System.Diagnostics;
using System.Security.Cryptography;
using Dapper;
using Npgsql;

namespace RevisionGrid.Tests;

/// <summary>A real PostgreSQL on 127.0.0.1 and a free port, in a temporary folder.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string User = "revisiongrid";

    private static readonly string? Programs = FindPrograms();

    private readonly string folder = Directory.CreateTempSubdirectory("revisiongrid-postgres-").FullName;
    private readonly bool durable;
    private int databases;

    /// <param name="durable">Whether commits wait for the disk, which only a measurement needs. Either way they outlive the server's
    /// processes.</param>
    public PostgresServer(bool durable = false)
    {
        this.durable = durable;
        File.WriteAllText(Path.Combine(folder, "password"), Password);
        if (Environment.IsPrivilegedProcess)
        {
            Run("chown", "-R", "postgres", folder);
        }

        RunAsOwner(
            "initdb",
            "-D",
            Data,
            "-U",
            User,
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
            "-A",
            "scram-sha-256",
            "--pwfile",
            Path.Combine(folder, "password")
        );
        Start();
    }

    private PostgresServer(PostgresServer primary)
    {
        Password = primary.Password;
        primary.RunClient("pg_basebackup", "-D", Data, "--write-recovery-conf", "--checkpoint=fast", "--no-sync");
        if (Environment.IsPrivilegedProcess)
        {
            Run("chown", "-R", "postgres", folder);
        }

        Start();
    }

    public static bool IsInstalled => Programs is not null;

    public int Port { get; } = Ports.Free();

    public string Password { get; } = RandomNumberGenerator.GetHexString(32);

    /// <summary>The folder of the server's Unix socket.</summary>
    public string Sockets => folder;

    private string Data => Path.Combine(folder, "data");

    /// <summary>
    /// Makes an empty database, and returns its connection string. It sorts as English does, unlike SQLite, as most real ones do.
    /// </summary>
    public string CreateDatabase(string? name = null)
    {
        name ??= $"test{Interlocked.Increment(ref databases)}";
        using var connection = new NpgsqlConnection($"{ConnectionString("postgres")};Pooling=false");
        connection.Open();
        connection.Execute(
            $"create database {name} template template0 "
                + $"{(connection.PostgreSqlVersion.Major >= 15 ? "locale_provider icu icu_locale 'en'" : "")}"
        );
        return ConnectionString(name);
    }

    public void Start() =>
        RunAsOwner(
            "pg_ctl",
            "start",
            "-w",
            "-D",
            Data,
            "-l",
            Path.Combine(folder, "log"),
            "-o",
            $"-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories={folder} -c max_connections=300 -c fsync={durable}"
        );

    /// <summary>Starts a read-only copy that follows this server.</summary>
    public PostgresServer StartStandby() => new(this);

    public void Promote() => RunAsOwner("pg_ctl", "promote", "-w", "-D", Data);

    /// <summary>Stops without a checkpoint, so that the next start recovers from the log as it would after a crash.</summary>
    public void Crash() => RunAsOwner("pg_ctl", "stop", "-w", "-D", Data, "-m", "immediate");

    /// <summary>Runs a client program, such as pg_dump, against this server.</summary>
    public void RunClient(string program, params string[] arguments) =>
        Run(
            "env",
            [$"PGPASSWORD={Password}", Path.Combine(Programs!, program), "-h", "127.0.0.1", "-p", $"{Port}", "-U", User, .. arguments]
        );

    public void Dispose()
    {
        if (File.Exists(Path.Combine(Data, "postmaster.pid")))
        {
            Crash();
        }

        Directory.Delete(folder, recursive: true);
    }

    private static string? FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(Debian)
            ? Directory.GetDirectories(Debian).OrderDescending().Select(version => Path.Combine(version, "bin"))
            : [];
        return versions
            .Concat(Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [])
            .FirstOrDefault(bin => File.Exists(Path.Combine(bin, "initdb")));
    }

    private string ConnectionString(string database) =>
        $"Host=127.0.0.1;Port={Port};Database={database};Username={User};Password={Password}";

    // PostgreSQL refuses to run as root.
    private void RunAsOwner(string program, params string[] arguments)
    {
        var path = Path.Combine(Programs ?? throw new InvalidOperationException("PostgreSQL is not installed."), program);
        Run(
            Environment.IsPrivilegedProcess ? "runuser" : path,
            Environment.IsPrivilegedProcess ? ["-u", "postgres", "--", path, .. arguments] : arguments
        );
    }

    private void Run(string program, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} failed: {errors}");
        }
    }
}
