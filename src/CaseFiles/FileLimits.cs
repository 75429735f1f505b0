namespace RevisionGrid.CaseFiles;

/// <summary>What a file may hold. Each is checked before the memory it guards is spent.</summary>
internal sealed record FileLimits
{
    public const int Columns = 16_384;

    public static FileLimits Default { get; } = new();

    public int Rows { get; init; } = Limits.FileRows;

    /// <summary>As stored, and again once unpacked.</summary>
    public long Bytes { get; init; } = Limits.FileBytes;

    public int RowCharacters { get; init; } = 1_000_000;

    /// <summary>A workbook's distinct texts are held in memory while it is read.</summary>
    public long WorkbookTextBytes { get; init; } = 256L << 20;

    /// <summary>
    /// One page of each Parquet column that is read, packed and unpacked, and the column's dictionary, are held together.
    /// </summary>
    public long ParquetPageBytes { get; init; } = 512L << 20;

    public string RowsText => FormattableString.Invariant($"{Rows:N0} rows a file");

    public string BytesText => $"{Size(Bytes)} a file, packed or unpacked";

    public string RowText => FormattableString.Invariant($"{RowCharacters:N0} characters a row");

    public static string ColumnsText => FormattableString.Invariant($"{Columns:N0} columns");

    public static string Size(long bytes) => bytes >= 1L << 30 ? $"{bytes >> 30} GB" : $"{bytes >> 20} MB";
}
