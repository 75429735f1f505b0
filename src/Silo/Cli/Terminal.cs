using System.Globalization;
using System.Text;

namespace RevisionGrid.Silo.Cli;

/// <summary>Where a command reads and writes: results to <see cref="Output"/>, progress and warnings to <see cref="Error"/>.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error)
{
    public Func<Stream> OpenInput { get; init; } = Console.OpenStandardInput;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Whether a person is watching <see cref="Error"/>, so that a progress line can be redrawn in place.</summary>
    public bool IsInteractive => ReferenceEquals(Error, Console.Error) && !Console.IsErrorRedirected;

    public void Warn(string message) => Error.WriteLine($"warning: {Printable(message)}");

    /// <summary>Says how a file was read, and what may be wrong with its data.</summary>
    /// <param name="file">Named where the command reads more than one.</param>
    public void Tell(IEnumerable<string> notes, IEnumerable<string> warnings, string? file = null)
    {
        var place = file is null ? "" : $"{file}: ";
        foreach (var note in notes)
        {
            Error.WriteLine($"note: {Printable(place + note)}");
        }

        foreach (var warning in warnings)
        {
            Warn(place + warning);
        }
    }

    /// <summary>Spells out control characters, so that text from a file or a server cannot drive the terminal or forge a line.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            var reordersText = character is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
            _ =
                char.IsControl(character) || reordersText
                    ? printable.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}")
                    : printable.Append(character);
        }

        return printable.ToString();
    }
}
