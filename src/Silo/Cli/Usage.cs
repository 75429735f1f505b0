using System.CommandLine;
using System.CommandLine.Parsing;

namespace RevisionGrid.Silo.Cli;

internal static class Usage
{
    /// <summary>One message for arguments that do not parse, with the command's help as the remedy.</summary>
    public static string Explain(ParseResult parsed)
    {
        var path = new List<string>();
        for (var command = parsed.CommandResult; command is not null; command = command.Parent as CommandResult)
        {
            path.Insert(0, command.Command.Name);
        }

        var subcommands = parsed.CommandResult.Command.Subcommands;
        var choices = $"The commands are {string.Join(", ", subcommands.Select(command => command.Name))}.";

        // A misspelt option before the file is taken for the file, and the file is what is left over.
        var unknown = parsed.Tokens.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', ..] });
        var cause = parsed.UnmatchedTokens switch
        {
            [_, ..] when unknown is not null => $"There is no option {unknown.Value}.",
            [var word, ..] when subcommands.Count > 0 => $"There is no command '{word}'. {choices}",
            [] when subcommands.Count > 0 && parsed.CommandResult.Command.Action is null => $"A command is needed. {choices}",
            _ => string.Join(' ', parsed.Errors[0].Message.Split(['\r', '\n', '\t'], StringSplitOptions.RemoveEmptyEntries)),
        };
        return $"{cause} See '{string.Join(' ', path)} --help'.";
    }
}
