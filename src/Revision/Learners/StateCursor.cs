namespace RevisionGrid.Revision;

/// <summary>Walks a learner's numbers in their stored order, saving or loading, so that the two directions cannot disagree.</summary>
internal ref struct StateCursor
{
    private readonly List<double>? saved;
    private ReadOnlySpan<double> unread;

    public StateCursor(List<double> into) => saved = into;

    public StateCursor(ReadOnlySpan<double> from) => unread = from;

    public readonly ReadOnlySpan<double> Unread => unread;

    public void Visit(scoped Span<double> values)
    {
        if (saved is not null)
        {
            saved.AddRange(values);
            return;
        }

        if (unread.Length < values.Length)
        {
            throw new InvalidDataException("The stored learner is too short for this model.");
        }

        unread[..values.Length].CopyTo(values);
        unread = unread[values.Length..];
    }

    /// <summary>One triangle and no padding, so the layout is the same on every processor.</summary>
    public void Visit(Symmetric matrix)
    {
        for (var i = 0; i < matrix.Size; i++)
        {
            Visit(matrix.Row(i)[..(i + 1)]);
            for (var j = 0; j < i && saved is null; j++)
            {
                matrix[j, i] = matrix[i, j];
            }
        }
    }
}
