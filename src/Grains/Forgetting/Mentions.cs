using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>A patient's ids and episodes, where people have typed them into reasons and notes.</summary>
internal sealed class Mentions(string[] names)
{
    private const string Removed = "[erased]";

    // An id such as 12 cannot be told from any other number in a sentence.
    private const int Shortest = 4;

    public static Mentions None { get; } = new([]);

    public static Mentions Of(Selection selection) =>
        new([
            .. selection
                .Keys.Select(key => key[1..])
                .Where(name => name.Length >= Shortest)
                .Distinct()
                .OrderByDescending(name => name.Length),
        ]);

    [return: NotNullIfNotNull(nameof(text))]
    public string? Remove(string? text)
    {
        foreach (var name in names)
        {
            var at = 0;
            while (text is not null && (at = text.IndexOf(name, at, StringComparison.OrdinalIgnoreCase)) >= 0)
            {
                var isWhole =
                    !char.IsLetterOrDigit(text.ElementAtOrDefault(at - 1))
                    && !char.IsLetterOrDigit(text.ElementAtOrDefault(at + name.Length));
                (text, at) = isWhole ? (text[..at] + Removed + text[(at + name.Length)..], at + Removed.Length) : (text, at + 1);
            }
        }

        return text;
    }

    /// <summary>From the site's alerts and proposals. An open proposal to erase the same patient is closed.</summary>
    public async Task RemoveFromDecisions(DbConnection connection, Subject subject, Act act)
    {
        const string OfSite = "tenant = @Tenant and model_key = @ModelKey and coalesce(site_key, @SiteKey) = @SiteKey";
        var site = new
        {
            subject.Tenant,
            subject.ModelKey,
            subject.SiteKey,
        };
        var proposals = (
            await connection.QueryAsync<(long Id, string Document, string? Details)>(
                $"select id, document, details from proposals where {OfSite}",
                site
            )
        ).ToList();
        var repeats = proposals
            .Where(row =>
                row.Details is not null
                && Document.Read<GovernedChange>(row.Details) is Erasure other
                && names.Contains(other.Id ?? other.Episode)
            )
            .Select(row => row.Id)
            .ToList();
        await ProposalTable.Supersede(connection, subject, act, proposal => repeats.Contains(proposal.Id));

        foreach (
            var (id, proposal) in proposals
                .Select(row => (row.Id, Document.Read<Proposal>(row.Document)))
                .Where(row => Remove(row.Item2.Reason) != row.Item2.Reason)
        )
        {
            await connection.ExecuteAsync(
                "update proposals set document = @document where id = @id",
                new { id, document = Document.Write(proposal with { Reason = Remove(proposal.Reason) }) }
            );
        }

        foreach (var table in new[] { "proposals", "alerts" })
        {
            var notes = await connection.QueryAsync<(long Id, string Note)>(
                $"select id, note from {table} where {OfSite} and note is not null",
                site
            );
            await connection.ExecuteAsync(
                $"update {table} set note = @note where id = @Id",
                notes.Where(row => Remove(row.Note) != row.Note).Select(row => new { row.Id, note = Remove(row.Note) })
            );
        }
    }
}
