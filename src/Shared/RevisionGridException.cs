namespace RevisionGrid;

public enum ErrorKind
{
    Invalid,
    NotFound,
    Conflict,
    Unauthenticated,
    Forbidden,
    TooLarge,
    Overloaded,
    Unavailable,
}

/// <summary>A refusal. After <see cref="ErrorKind.Overloaded"/> or <see cref="ErrorKind.Unavailable"/>, repeat the call.</summary>
[GenerateSerializer, Alias("RevisionGrid.RevisionGridException")]
public sealed class RevisionGridException : Exception
{
    // A message or field may quote what the caller sent, which can be of any length.
    private const int MessageLength = 4000;
    private const int FieldLength = 300;

    public RevisionGridException(ErrorKind kind, string? field, string message, Exception? cause = null)
        : base(Names.Cut(message, MessageLength), cause)
    {
        Kind = kind;
        Field = Names.Cut(field, FieldLength);
    }

    [Id(0)]
    public ErrorKind Kind { get; }

    /// <summary>The field at fault, such as <c>score</c> or <c>variables[1].levels</c>.</summary>
    [Id(1)]
    public string? Field { get; }

    /// <summary>Whether the call itself is at fault, so that repeating it would not help.</summary>
    internal bool IsRefusal => Kind is not (ErrorKind.Overloaded or ErrorKind.Unavailable);

    internal static RevisionGridException Invalid(string? field, string message) => new(ErrorKind.Invalid, field, message);

    internal static RevisionGridException NotFound(string? field, string message) => new(ErrorKind.NotFound, field, message);

    internal static RevisionGridException Conflict(string? field, string message) => new(ErrorKind.Conflict, field, message);
}
