using System.Text.Json;

namespace RevisionGrid.Grains;

internal static class Damage
{
    /// <summary>Whether reading stored bytes could have failed so because of what they hold.</summary>
    public static bool Explains(Exception error) =>
        error
            is InvalidDataException
                or EndOfStreamException
                or LaterFormatException
                or FormatException
                or ArgumentException
                or IndexOutOfRangeException
                or JsonException;

    /// <summary>What was read, or null if it is damaged.</summary>
    public static T? Unless<TStored, T>(TStored stored, Func<TStored, T> read)
        where T : class
    {
        try
        {
            return read(stored);
        }
        catch (Exception error) when (Explains(error))
        {
            return null;
        }
    }
}

/// <summary>A journal's hash chain breaks. Unlike what is derived from it, that cannot be rebuilt.</summary>
internal sealed class JournalDamagedException(long entry, string? site) : Exception($"The journal is damaged at entry {entry}.")
{
    public RevisionGridException ToRefusal() =>
        RevisionGridException.Conflict("site", $"{Message} An admin must run `revisiongrid repair` for the site '{site}'.");
}
