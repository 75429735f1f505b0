using System.Text.Encodings.Web;
using System.Text.Json;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace RevisionGrid.Silo.Cli;

/// <summary>Lays out results with no colour or markup, so that they read the same in a terminal, a log and an email.</summary>
internal static class PlainText
{
    private const int ParagraphWidth = 100;

    private static readonly JsonSerializerOptions Readable = new(ContractJson.Options)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void WriteJson<T>(this TextWriter output, T value) => output.WriteLine(JsonSerializer.Serialize(value, Readable));

    public static void WriteParagraph(this TextWriter output, string text) =>
        Write(output, new Text(Terminal.Printable(text)), ParagraphWidth);

    /// <param name="alignment">A letter for each column: l for left, r for right.</param>
    public static void WriteTable(this TextWriter output, string alignment, IEnumerable<string[]> rows)
    {
        var grid = new Grid();
        foreach (var side in alignment)
        {
            grid.AddColumn(new GridColumn { Alignment = side == 'r' ? Justify.Right : Justify.Left, NoWrap = true }.PadRight(3));
        }

        foreach (var row in rows)
        {
            grid.AddRow([.. row.Select(cell => new Text(Terminal.Printable(cell)))]);
        }

        Write(output, grid, 1000);
    }

    private static void Write(TextWriter output, IRenderable content, int width)
    {
        using var buffer = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(buffer),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Interactive = InteractionSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = width;
        console.Write(content);
        foreach (var line in buffer.ToString().TrimEnd().Split('\n'))
        {
            output.WriteLine(line.TrimEnd());
        }
    }
}
