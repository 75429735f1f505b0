using System.CommandLine;
using System.Text.Json;
using PublicApiGenerator;
using RevisionGrid.Revision;
using RevisionGrid.Silo.Cli;

namespace RevisionGrid.Silo.Tests.Compatibility;

/// <summary>
/// Holds the public types, routes and commands to their records. Run with RECORD=1 to record an addition.
/// Nothing records a removal, a change, or a new requirement on something that was there: those break callers.
/// </summary>
public class SurfaceTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Records = "tests/Silo.Tests/Compatibility";

    [Theory]
    [InlineData(typeof(ModelSpec))]
    [InlineData(typeof(SiteLearner))]
    public void PublicTypesAreAsRecorded(Type inAssembly)
    {
        var assembly = inAssembly.Assembly;
        var surface = assembly.GeneratePublicApi(
            new()
            {
                IncludeAssemblyAttributes = false,
                DenyNamespacePrefixes = ["OrleansCodeGen"],
                TreatRecordsAsClasses = false,
            }
        );
        Compare($"{Records}/{assembly.GetName().Name}.txt", surface + "\n", Members);
    }

    [Fact]
    public async Task RoutesAreAsRecorded() =>
        Compare("docs/openapi.json", (await silo.Admin.Get("/openapi/v1.json")).Text + "\n", json => Leaves(JsonElement.Parse(json), ""));

    [Fact]
    public void CommandsAreAsRecorded() =>
        Compare(
            $"{Records}/commands.txt",
            string.Concat(
                Usages(CommandLine.Commands(new(TextWriter.Null, TextWriter.Null)), "")
                    .Order(StringComparer.Ordinal)
                    .Select(line => line + "\n")
            ),
            text =>
                text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(line => line.Split(": "))
                    .Select(parts => (parts[0], parts[1]))
        );

    [Theory]
    [InlineData("public int A { get; }|public int B { get; }", 0)]
    [InlineData("public long A { get; }", 1)]
    [InlineData("[Id(1)]|public int A { get; }", 1)]
    [InlineData("public int A { get; }|public required int B { get; }", 1)]
    public void OnlyAnOptionalAdditionIsNoBreak(string members, int breaks)
    {
        static string Type(string body) => $"    public class C\n    {{\n        {body.Replace("|", "\n        ")}\n    }}";

        Assert.Equal(breaks, Breaks([.. Members(Type("public int A { get; }"))], [.. Members(Type(members))]).Count());
    }

    private static void Compare(string file, string current, Func<string, IEnumerable<(string Owner, string Fact)>> facts)
    {
        var path = Repository.PathOf(file);
        var breaks = File.Exists(path) ? Breaks([.. facts(File.ReadAllText(path))], [.. facts(current)]).ToList() : [];
        Assert.True(breaks.Count == 0, $"This breaks what {file} promises:\n{string.Join('\n', breaks)}");
        if (Environment.GetEnvironmentVariable("RECORD") == "1")
        {
            File.WriteAllText(path, current);
        }

        Assert.True(
            File.Exists(path) && File.ReadAllText(path) == current,
            $"{file} is out of date, though nothing breaks. Run this test with RECORD=1, and commit the file."
        );
    }

    private static IEnumerable<(string Owner, string Fact)> Breaks(
        HashSet<(string Owner, string Fact)> recorded,
        HashSet<(string Owner, string Fact)> current
    ) =>
        recorded
            .Except(current)
            .Concat(
                current.Except(recorded).Where(added => added.Fact.Contains("required") && recorded.Any(old => old.Owner == added.Owner))
            );

    // A member's attributes are part of it, since [Id] and [Alias] are what goes over the wire.
    private static IEnumerable<(string, string)> Members(string surface)
    {
        var (type, attributes) = ("", "");
        foreach (var line in surface.Split('\n').Where(line => line.StartsWith(' ') && line.Trim() is not ("{" or "}")))
        {
            attributes += line.Trim();
            if (!line.TrimStart().StartsWith('['))
            {
                type = line.StartsWith("     ", StringComparison.Ordinal) ? type : line.Trim();
                yield return (type, attributes);
                attributes = "";
            }
        }
    }

    // Wording is no promise, and neither is an item's place in a list. A body that gains an alternative keeps what it had.
    private static IEnumerable<(string, string)> Leaves(JsonElement value, string path) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value
                .EnumerateObject()
                .Where(member => member is not { Name: "summary" or "description", Value.ValueKind: JsonValueKind.String })
                .SelectMany(member => Leaves(member.Value, member.Name is "oneOf" ? path : $"{path} {member.Name}")),
            JsonValueKind.Array => value
                .EnumerateArray()
                .SelectMany(item =>
                    Leaves(
                        item,
                        item.ValueKind is JsonValueKind.Object && item.TryGetProperty("name", out var name) ? $"{path} {name}" : path
                    )
                ),
            _ => [(string.Join(' ', path.Split(' ').Take(4)), $"{path} = {value}")],
        };

    private static IEnumerable<string> Usages(Command command, string parent)
    {
        var name = $"{parent} {command.Name}".Trim();
        return command
            .Options.SelectMany(option =>
                option.Aliases.Prepend(option.Name).Select(flag => $"{name}: {flag}{(option.Required ? " required" : "")}")
            )
            .Concat(command.Arguments.Select((_, position) => $"{name}: argument {position + 1} required"))
            .Concat(command.Subcommands.SelectMany(child => Usages(child, name)))
            .Append($"{name}: command");
    }
}
