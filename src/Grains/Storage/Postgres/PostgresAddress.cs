using System.Web;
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

    /// <summary>Reads an Npgsql connection string or a <c>postgresql://</c> address.</summary>
    public static PostgresAddress Parse(string text)
    {
        try
        {
            var settings =
                text.StartsWith("postgres://", StringComparison.Ordinal) || text.StartsWith("postgresql://", StringComparison.Ordinal)
                    ? FromUri(new Uri(text))
                    : new NpgsqlConnectionStringBuilder(text);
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
            ApplicationName = $"revisiongrid {purpose}",
            Pooling = size > 0,
            MinPoolSize = 0,
            MaxPoolSize = Math.Max(size, 1),
            MaxAutoPrepare = 100,
            NoResetOnClose = true,
            Enlist = false,
            Timeout = settings.ShouldSerialize("Timeout") ? settings.Timeout : 10,

            // Trying Kerberos unasked prints an error wherever its library is missing, as it is in the container image.
            GssEncryptionMode = settings.ShouldSerialize("GSS Encryption Mode") ? settings.GssEncryptionMode : GssEncryptionMode.Disable,
            Options = string.Join(' ', serverSettings.Select(setting => $"-c {setting}").Prepend(settings.Options)).Trim(),
        }.ConnectionString;

    public override string ToString() => $"'{settings.Database ?? settings.Username}' on {settings.Host}:{settings.Port}";

    private static NpgsqlConnectionStringBuilder FromUri(Uri uri)
    {
        var user = uri.UserInfo.Split(':', 2).Select(part => part == "" ? null : Uri.UnescapeDataString(part)).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = uri.IdnHost,
            Port = uri.Port > 0 ? uri.Port : NpgsqlConnection.DefaultPort,
            Database = uri.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(uri.AbsolutePath[1..]) : null,
            Username = user[0],
            Password = user.ElementAtOrDefault(1),
        };
        var query = HttpUtility.ParseQueryString(uri.Query);
        foreach (var name in query.AllKeys)
        {
            settings[name is "sslrootcert" ? "Root Certificate" : name ?? ""] = name is "sslmode"
                ? query[name]!.Replace("-", "")
                : query[name];
        }

        return settings;
    }
}
