using System.Security.Cryptography;

namespace RevisionGrid.CaseFiles;

/// <summary>Sends a history in time order, in chunks. Sending it again, after any interruption, adds only what is missing.</summary>
internal static class HistoryImport
{
    private const int MostRestarts = 20;

    /// <inheritdoc cref="Send{T}"/>
    public static Task Send(
        CaseHistory history,
        Func<ImportChunk, Task<ImportProgress>> send,
        Action<int>? progress = null,
        CancellationToken stop = default
    ) => Send(history, chunk => chunk, send, progress, stop);

    /// <param name="prepare">Runs for the next chunk while one is in flight.</param>
    /// <param name="progress">Told the cases that are in.</param>
    public static async Task Send<T>(
        CaseHistory history,
        Func<ImportChunk, T> prepare,
        Func<T, Task<ImportProgress>> send,
        Action<int>? progress,
        CancellationToken stop
    )
    {
        var order = history.Cases.TimeOrder();
        var events = HistoryEvents.Of(history);
        var fingerprint = await Task.Run(() => Fingerprint(history, order, events), stop);
        for (var restarts = 0; restarts <= MostRestarts; restarts++)
        {
            var requests = Chunks(history, order, events, fingerprint)
                .Select(chunk => (End: (int)chunk.Offset + chunk.Cases.Count + (chunk.Events?.Count ?? 0), Request: prepare(chunk)));
            await foreach (var (end, request) in RequestBatches.OneAhead(requests))
            {
                stop.ThrowIfCancellationRequested();
                var answer = await send(request);
                if (answer.Done)
                {
                    progress?.Invoke(order.Length);
                    return;
                }

                if (answer.Rows != end)
                {
                    // The server restarted, or an earlier run got further. Its sites skip what they have.
                    break;
                }

                progress?.Invoke(Math.Max(0, end - events.Length));
            }
        }

        throw new RevisionGridException(
            ErrorKind.Unavailable,
            null,
            "The import keeps losing its place. If another import of this model is running, let it finish; then run this one again."
        );
    }

    private static IEnumerable<ImportChunk> Chunks(CaseHistory history, int[] order, EventRequest[] events, string fingerprint)
    {
        var offset = 0;
        foreach (var some in RequestBatches.Of(events, RequestBatches.Size))
        {
            yield return new ImportChunk
            {
                Fingerprint = fingerprint,
                Offset = offset,
                Cases = [],
                Events = some,
            };
            offset += some.Count;
        }

        var all = order.Select(row => Case(history, row));
        foreach (var cases in RequestBatches.Of(all, item => RequestBatches.Size(item.Site, item.Id, item.Values, item.Episode)))
        {
            yield return new ImportChunk
            {
                Fingerprint = fingerprint,
                Offset = offset,
                Last = offset + cases.Count == events.Length + order.Length,
                Cases = cases,
            };
            offset += cases.Count;
        }
    }

    private static ImportCase Case(CaseHistory history, int row)
    {
        var cases = history.Cases;

        // The server sees each row only once, so a stay's outcome must come with the score that counts.
        var (outcome, treated) =
            history.Labels is { } labels && labels[row].Counts ? labels.Given(row) : (cases.Outcome(row), cases.Treated(row));
        return new()
        {
            Site = cases.SiteNames[cases.Site(row)],
            Id = history.Id(row),
            Episode = cases.Episode(row),
            Score = cases.Score(row),
            Time = cases.Time(row),
            Values = history.Values(row),
            Outcome = outcome is { } known ? Convert.ToInt32(known) : null,
            Treated = treated,
        };
    }

    /// <summary>Of the cases and not of the bytes, so that the same history in another format is still a rerun.</summary>
    private static string Fingerprint(CaseHistory history, int[] order, EventRequest[] events)
    {
        var cases = history.Cases;
        var sites = cases.SiteNames.Select(Names.Fold).ToArray();
        using var hash = SHA256.Create();
        using (var content = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write), 1 << 16)))
        {
            foreach (var row in order)
            {
                content.Write(sites[cases.Site(row)]);
                content.Write(history.Id(row));
                content.Write(cases.Score(row));
                content.Write(cases.Time(row)?.Ticks ?? 0);
                var outcome = cases.Outcome(row) switch
                {
                    null => 0,
                    false => 1,
                    true => 2,
                };
                var treated = cases.Treated(row) ? 4 : 0;
                content.Write((byte)(outcome + treated));
                foreach (var input in cases.Inputs(row))
                {
                    content.Write(input);
                }

                // A history without episodes or events adds nothing, so its fingerprint is what earlier releases stored.
                if (cases.Episode(row) is { } episode)
                {
                    content.Write(episode);
                }
            }

            foreach (var reported in events)
            {
                content.Write(Names.Fold(reported.Site!));
                content.Write(reported.Episode ?? "");
                content.Write(reported.Id ?? "");
                content.Write(reported.Time?.UtcTicks ?? 0);
            }
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }
}
