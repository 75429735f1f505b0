namespace RevisionGrid.CaseFiles;

/// <summary>Cuts cases into requests that keep within the API's limits.</summary>
internal static class RequestBatches
{
    /// <summary>JSON may escape any character as six bytes.</summary>
    private const int BytesPerCharacter = 6;

    /// <summary>Generous room for a case's own keys, numbers and time, and for the request around the cases.</summary>
    private const int Overhead = 200;

    /// <summary>The most bytes that a case can take as JSON.</summary>
    public static int Size(string? site, string? id, IReadOnlyDictionary<string, CaseValue>? values = null, string? episode = null)
    {
        var size = Overhead + (BytesPerCharacter * ((site?.Length ?? 0) + (id?.Length ?? 0) + (episode?.Length ?? 0)));
        foreach (var (name, value) in values ?? Enumerable.Empty<KeyValuePair<string, CaseValue>>())
        {
            size += 32 + (BytesPerCharacter * (name.Length + (value.Text?.Length ?? 0)));
        }

        return size;
    }

    public static int Size(EventRequest request) => Size(request.Site, request.Id, episode: request.Episode);

    public static IEnumerable<List<T>> Of<T>(IEnumerable<T> cases, Func<T, int> size)
    {
        var (batch, bytes) = (new List<T>(), Overhead);
        foreach (var item in cases)
        {
            var itemBytes = size(item);
            if (batch.Count == Limits.BatchItems || bytes + itemBytes > Limits.RequestBytes)
            {
                yield return batch;
                (batch, bytes) = ([], Overhead);
            }

            batch.Add(item);
            bytes += itemBytes;
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    /// <summary>Makes each item on another thread while the caller is still busy with the one before.</summary>
    public static async IAsyncEnumerable<T> OneAhead<T>(IEnumerable<T> items)
    {
        using var source = items.GetEnumerator();
        var next = Task.Run(source.MoveNext);
        try
        {
            while (await next)
            {
                var item = source.Current;
                next = Task.Run(source.MoveNext);
                yield return item;
            }
        }
        finally
        {
            // The source must not be disposed while it is making an item.
            await ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
