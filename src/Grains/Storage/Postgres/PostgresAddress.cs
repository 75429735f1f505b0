using Npgsql;

namespace RevisionGrid.Grains;

/// <summary>Where the database is. Its text may hold a password, so no message quotes it.</summary>
internal sealed class PostgresAddress
{
    private const int DefaultPoolSize = 12;

    private readonly NpgsqlConnectionStringBuilder settings;

    private PostgresAddress(NpgsqlConnectionStringBuilder settings) => this.settings = settings;

    /// <summary>The size of the pool for everything but cases, snapshots and membership, which have small pools of their own.</summary>
    public int PoolSize => settings.ShouldSerialize("Maximum Pool Size") ? settings.MaxPoolSize : DefaultPoolSize;

    // A silent host holds up the next one for this long.
    private int DefaultTimeoutSeconds => Hosts > 1 ? 2 : 10;

    public int Hosts => settings.Host!.Split(',').Length;

    /// <summary>Reads an Npgsql connection string or a <c>postgresql://</c> address.</summary>
    public static PostgresAddress Parse(string text)
    {
        try
        {
            var settings = PostgresUri.Read(text) ?? new NpgsqlConnectionStringBuilder(text);
            if (settings.TargetSessionAttributes is not (null or "any" or "primary" or "prefer-primary" or "read-write"))
            {
                throw PostgresUri.Refuse("target_session_attrs", "asks for a server that cannot write. Use read-write");
            }

            return string.IsNullOrWhiteSpace(settings.Host) ? throw new FormatException() : new(settings);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw RevisionGridException.Invalid(
                "database",
                "--database must be like \"Host=HOST;Database=NAME;Username=USER;Password=SECRET\" or postgresql://USER:SECRET@HOST/NAME."
            );
        }
    }

    /// <summary>The connection string of one pool. Separate pools keep a flood of one kind of work from holding up another.</summary>
    public string Pool(string purpose, int size, params string[] serverSettings) =>
        new NpgsqlConnectionStringBuilder(settings.ConnectionString)
        {
            ApplicationName = $"{settings.ApplicationName ?? "revisiongrid"} {purpose}",
            Pooling = size > 0,
            MinPoolSize = 0,
            MaxPoolSize = Math.Max(size, 1),
            MaxAutoPrepare = size > 0 ? 100 : 0,
            NoResetOnClose = true,
            Enlist = false,
            Timeout = settings.ShouldSerialize("Timeout") ? settings.Timeout : DefaultTimeoutSeconds,

            // The driver takes this only with several hosts. With one, the watch finds a server that cannot write.
            ["Target Session Attributes"] = Hosts > 1 ? "read-write" : null,
            HostRecheckSeconds = settings.ShouldSerialize("Host Recheck Seconds") ? settings.HostRecheckSeconds : 3,

            // Trying Kerberos unasked prints an error wherever its library is missing, as it is in the container image.
            GssEncryptionMode = settings.ShouldSerialize("GSS Encryption Mode") ? settings.GssEncryptionMode : GssEncryptionMode.Disable,
            Options = string.Join(' ', serverSettings.Select(setting => $"-c {setting}").Prepend(settings.Options)).Trim(),
        }.ConnectionString;

    public override string ToString() =>
        $"'{settings.Database ?? settings.Username}' on {settings.Host}{(Hosts > 1 ? "" : $":{settings.Port}")}";
}
