using System.Globalization;

namespace RevisionGrid.Revision;

/// <summary>Numbers as the guards' messages say them.</summary>
internal static class GuardWords
{
    public static string Count(double count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>Never rounds a share to none or all.</summary>
    public static string Percent(double share) =>
        share switch
        {
            > 0 and < 0.00005 => "under 0.01%",
            >= 0.9995 and < 1 => "over 99.9%",
            _ => (100 * share).ToString(share < 0.01 ? "0.##" : "0.#", CultureInfo.InvariantCulture) + "%",
        };

    public static string Number(double value) => value.ToString(Math.Abs(value) < 1000 ? "G3" : "N0", CultureInfo.InvariantCulture);
}
