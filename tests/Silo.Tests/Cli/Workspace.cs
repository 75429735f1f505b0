using System.Text.Json;
using nietras.SeparatedValues;
using RevisionGrid.Silo.Cli;

namespace RevisionGrid.Silo.Tests.Cli;

/// <summary>A scratch folder in which commands run in this process.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public TimeProvider Clock { get; set; } = TimeProvider.System;

    public byte[] Input { get; set; } = [];

    public static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "samples", name);

    public static List<Dictionary<string, string>> Csv(string text)
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromText(text);
        var rows = new List<Dictionary<string, string>>();
        while (reader.MoveNext())
        {
            rows.Add(reader.Header.ColNames.ToDictionary(name => name, name => reader.Current[name].ToString()));
        }

        return rows;
    }

    public string PathOf(string name) => Path.Combine(folder.Path, name);

    public string Write(string name, string content)
    {
        File.WriteAllText(PathOf(name), content);
        return PathOf(name);
    }

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public async Task<CommandResult> Run(params string[] args)
    {
        using StringWriter output = new() { NewLine = "\n" },
            error = new() { NewLine = "\n" };
        var exit = await CommandLine.Run(
            args,
            new Terminal(output, TextWriter.Synchronized(error)) { OpenInput = () => new MemoryStream(Input), Clock = Clock }
        );
        return new CommandResult(exit, output.ToString(), error.ToString());
    }

    public void Dispose() => folder.Dispose();
}

internal sealed record CommandResult(int Exit, string Output, string Error)
{
    /// <summary>The output of a command that must have succeeded.</summary>
    public string Text => Exit == 0 ? Output : throw new Xunit.Sdk.XunitException($"Exit {Exit}: {Error}");

    public JsonElement Json => JsonElement.Parse(Text);

    /// <summary>Asserts the exit code, and one error line that holds every part.</summary>
    public void Failed(int exit, params string[] parts)
    {
        var message = Assert.Single(Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
        Assert.Equal(exit, Exit);
    }
}
