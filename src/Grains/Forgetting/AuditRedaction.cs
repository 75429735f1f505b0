using System.Data.Common;
using System.Globalization;
using System.Text.RegularExpressions;

namespace RevisionGrid.Grains;

/// <summary>
/// Takes patients out of audit entries. Such an entry keeps its hash, so a hash of the audit that was kept elsewhere still holds, and
/// gains a seal over what is left. The entry of the erasure lists it with the start of that seal, which verification requires.
/// </summary>
internal static partial class AuditRedaction
{
    public const string Erased = "patient.erased";
    public const string Expired = "cases.expired";

    private const int SealDigits = 16;

    /// <summary>Returns the sentence that vouches for the entries which it changed, after a space; or nothing.</summary>
    public static async Task<string> Run(DbConnection connection, Subject site, HashSet<string> ids, Mentions mentions)
    {
        List<string> changed = [];
        foreach (var entry in await AuditTable.WithReasons(connection, site))
        {
            // Release 0.1.0 wrote a corrected case's id and outcomes into its entry.
            var isOfCase =
                entry.Site is not null && NamedCase().Match(entry.Detail) is { Success: true } match && ids.Contains(match.Groups[1].Value);
            var left = isOfCase
                ? entry with
                {
                    Reason = null,
                    Detail = "The case has been removed.",
                }
                : entry with
                {
                    Reason = mentions.Remove(entry.Reason),
                };
            if (left != entry)
            {
                changed.Add(Voucher(entry.Sequence, await AuditTable.Rewrite(connection, site.Tenant, left)));
            }
        }

        return changed.Count == 0 ? "" : $" Text was removed from these entries of the audit: {string.Join(", ", changed)}.";
    }

    public static string Voucher(long entry, string seal) =>
        string.Create(CultureInfo.InvariantCulture, $"{entry} (seal {seal[..Math.Min(seal.Length, SealDigits)]})");

    public static IEnumerable<string> VouchedBy(AuditEntry entry) =>
        entry.Action is Erased or Expired ? Vouchers().Matches(entry.Detail).Select(match => match.Value) : [];

    [GeneratedRegex(@"^Case (.+): from [a-z ()]+ to [a-z ()]+\.$")]
    private static partial Regex NamedCase();

    [GeneratedRegex(@"[0-9]+ \(seal [0-9a-f]+\)")]
    private static partial Regex Vouchers();
}
