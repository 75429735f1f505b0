namespace RevisionGrid;

/// <summary>Input past one of these is refused with a message that states it.</summary>
internal static class Limits
{
    public const int Features = 128;
    public const int Levels = 100;
    public const int NameLength = 100;
    public const int IdLength = 200;
    public const int ValueLength = 200;
    public const int ReasonLength = 2000;
    public const int BatchItems = 10_000;
    public const int RequestBytes = 16 * 1024 * 1024;
    public const int AddressBytes = 8 * 1024;

    // Each is above anything that a valid request holds: a reason with every character escaped, and a full batch with every variable.
    public const int JsonTextBytes = 32 * 1024;
    public const int JsonKeys = 1000;
    public const int JsonDepth = 32;
    public const int JsonValues = 3_000_000;

    public const int Sites = 20_000;
    public const int EpisodeScores = 100_000;
    public const int EpisodeEvents = 1000;
    public const int FileRows = 20_000_000;
    public const long FileBytes = 4L * 1024 * 1024 * 1024;
    public const int PageItems = 1000;

    /// <summary>Covers a wrong time zone or clock at the caller.</summary>
    public static readonly TimeSpan TimeAhead = TimeSpan.FromDays(1);

    public static void CheckBatch(int items)
    {
        if (items > BatchItems)
        {
            throw new RevisionGridException(ErrorKind.TooLarge, null, "A batch has a limit of 10,000 items.");
        }
    }
}
