namespace RevisionGrid;

/// <summary>One item of a batch's answer: its value, or why it was refused.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.BatchItem`1")]
public sealed record BatchItem<T>
{
    [Id(0)]
    public T? Value { get; init; }

    [Id(1)]
    public Refusal? Error { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.Refusal")]
public sealed record Refusal
{
    [Id(0)]
    public ErrorKind Kind { get; init; }

    [Id(1)]
    public string? Field { get; init; }

    [Id(2)]
    public required string Message { get; init; }

    internal static Refusal Of(RevisionGridException error) =>
        new()
        {
            Kind = error.Kind,
            Field = error.Field,
            Message = error.Message,
        };

    internal RevisionGridException ToException() => new(Kind, Field, Message);
}
