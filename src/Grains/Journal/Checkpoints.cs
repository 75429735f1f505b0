using Dapper;

namespace RevisionGrid.Grains;

/// <summary>What a version had learned by the end of a row, with the corrections up to <see cref="Relearned.Through"/>.</summary>
/// <param name="Serving">The version that the site served there.</param>
internal sealed record Checkpoint(JournalHead Head, int Version, int Serving, Relearned Saved);

/// <summary>
/// A site's stored checkpoints. A correction does not remove those that it outdates: whoever starts from it reads the journal after it,
/// and so finds that correction. One that is damaged, or is not of this journal, is passed over.
/// </summary>
internal static class Checkpoints
{
    public const int Spacing = 5000;

    public static async Task<Checkpoint?> Latest(SiteJournal journal, int version, long before, long through)
    {
        const string Sql =
            "select sequence, record from checkpoints where site = @Site and sequence < @before order by sequence desc limit 1";
        while (
            await journal.Database.Read(connection =>
                connection.QuerySingleOrDefaultAsync<(long, byte[]?)>(Sql, new { journal.Site, before })
            )
                is (var sequence, { } record)
        )
        {
            if (
                Damage.Unless(record, bytes => Read(sequence, bytes)) is { } found
                && found.Version == version
                && found.Saved.Through <= through
                && await journal.Holds(found.Head)
            )
            {
                return found;
            }

            before = sequence;
        }

        return null;
    }

    /// <summary>Stores one, in place of all after an earlier entry.</summary>
    public static Task Store(SiteJournal journal, Checkpoint checkpoint, long since)
    {
        var record = Binary.EncodeWithChecksum(
            checkpoint,
            static (writer, checkpoint) =>
            {
                writer.Write(JournalRow.Format);
                writer.WriteBlock(checkpoint.Head.Hash);
                writer.Write(checkpoint.Version);
                writer.Write(checkpoint.Serving);
                checkpoint.Saved.WriteFields(writer);
            },
            checkpoint.Head.Sequence
        );
        return journal.Database.Write(connection =>
            connection.ExecuteAsync(
                """
                delete from checkpoints where site = @Site and sequence > @since;
                insert into checkpoints (site, sequence, record) values (@Site, @Sequence, @record) on conflict do nothing
                """,
                new
                {
                    journal.Site,
                    since,
                    checkpoint.Head.Sequence,
                    record,
                }
            )
        );
    }

    /// <summary>Stores the live learner, if that is what relearning would give and the last was long enough ago.</summary>
    public static async Task StoreIfDue(SiteLedger site)
    {
        var state = site.State;
        if (state.Sequence < Spacing || state is { NeedsRelearning: true } or { Feed.Expired: > 0 })
        {
            return;
        }

        const string Sql = "select coalesce(max(sequence), 0) from checkpoints where site = @Id and sequence <= @Sequence";
        var last = await site.Database.Read(connection => connection.ExecuteScalarAsync<long>(Sql, new { site.Row.Id, state.Sequence }));
        if (state.Sequence - last >= Spacing)
        {
            await Store(
                site.Journal,
                new(state.Head, state.Version, state.Version, state.SaveLearning() with { Through = state.Sequence }),
                last
            );
        }
    }

    private static Checkpoint Read(long sequence, byte[] record)
    {
        var reader = new StoredReader(Checksum.Remove(record, sequence), JournalRow.Format);
        return new(new(sequence, reader.ReadBlock()), reader.ReadInt32(), reader.ReadInt32(), Relearned.ReadFields(reader));
    }
}
