namespace RevisionGrid.Revision;

/// <summary>Walks a learner's numbers in their stored order, saving or loading, so that the two directions cannot disagree.</summary>
internal ref struct StateCursor
{
    private readonly List<double>? saved;
    private ReadOnlySpan<double> unread;

    public StateCursor(List<double> into, int layout)
    {
        saved = into;
        Layout = layout;
    }

    public StateCursor(ReadOnlySpan<double> from, int layout)
    {
        unread = from;
        Layout = layout;
    }

    /// <summary>The layout being walked: the newest when saving, and the stored one when loading.</summary>
    public int Layout { get; }

    public readonly bool AtEnd => unread.IsEmpty;

    public static InvalidDataException TooShort() => new("The stored learner is too short for this model.");

    public static InvalidDataException Damaged() => new("The stored learner is damaged.");

    public void Visit(scoped Span<double> values)
    {
        if (saved is not null)
        {
            saved.AddRange(values);
            return;
        }

        if (unread.Length < values.Length)
        {
            throw TooShort();
        }

        unread[..values.Length].CopyTo(values);
        unread = unread[values.Length..];
    }

    /// <summary>A list whose length is not stored, so a new field goes before it. It must be empty before a load.</summary>
    public void VisitRest(List<double> values)
    {
        if (saved is not null)
        {
            saved.AddRange(values);
            return;
        }

        values.AddRange(unread);
        unread = [];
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
