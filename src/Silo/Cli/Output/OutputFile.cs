using System.Text;

namespace RevisionGrid.Silo.Cli;

/// <summary>Files that a command writes: UTF-8, with line feeds.</summary>
internal static class OutputFile
{
    /// <summary>Before any long work: refuses an output that cannot be made, or that would overwrite an input or another output.</summary>
    public static void Check(IEnumerable<string?> outputs, IEnumerable<string?> inputs)
    {
        var taken = inputs
            .Where(path => !string.IsNullOrEmpty(path))
            .Select(path => Resolve(path!))
            .ToHashSet(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (var path in outputs.OfType<string>())
        {
            var cause =
                path is "" or "-" ? "an output needs a file name."
                : Directory.Exists(path) ? "this is a folder. Name a file in it."
                : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) ? "its folder does not exist. Create the folder first."
                : Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".XLS" or ".GZ" or ".PDF"
                    ? "tables are written as plain CSV, and reports as HTML. End the name with .csv or .html."
                : !taken.Add(Resolve(path)) ? "the command already reads or writes this file. Give the output another name."
                : null;
            if (cause is not null)
            {
                throw RevisionGridException.Invalid("out", $"Cannot write '{path}': {cause}");
            }
        }
    }

    /// <summary>Null if there is no path.</summary>
    public static TextWriter? Create(string? path) =>
        path is null ? null : new StreamWriter(path, append: false, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };

    private static string Resolve(string path) =>
        Path.GetFullPath(
            File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? path : path
        );
}
