namespace RevisionGrid.Grains;

/// <summary>
/// Holds a journal's rewritten rows to the entries that vouch for them, and counts what their removal has cost verification.
/// </summary>
internal sealed class RemovalCheck
{
    private byte[] seals = [];
    private byte[] vouched = [];
    private long lastSealed;
    private (long Sequence, string Message)? unexplained;

    public long NotRecomputed { get; private set; }

    public long Erased { get; private set; }

    /// <summary>Once the whole journal has been added.</summary>
    public (long Sequence, string Message)? Problem =>
        seals.AsSpan().SequenceEqual(vouched)
            ? unexplained
            : (lastSealed, "The journal has rewritten rows that no erasure or expiry vouches for.");

    public void Add(JournalRow row) =>
        (seals, lastSealed) = row.Seal.IsEmpty ? (seals, lastSealed) : (Redaction.Including(seals, row), row.Sequence);

    /// <param name="state">Before the entry.</param>
    public void Add(Entry entry, SiteState state)
    {
        NotRecomputed += entry is Predicted && state.IsOffRecord ? 1 : 0;
        if (entry is Sealing sealing)
        {
            (vouched, unexplained, Erased) = (sealing.Seals, null, Erased + sealing.Erased);
        }
    }

    /// <summary>
    /// A relearning that a later removal took cases from cannot be repeated. Returns the message if nothing has been removed.
    /// </summary>
    public string? UnlessExplained(long sequence, string message)
    {
        unexplained ??= lastSealed > 0 ? (sequence, message) : null;
        return lastSealed > 0 ? null : message;
    }
}
