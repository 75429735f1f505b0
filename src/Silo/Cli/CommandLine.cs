using System.CommandLine;

namespace RevisionGrid.Silo.Cli;

internal static class CommandLine
{
    public static Task<int> Run(string[] args, TextWriter output, TextWriter error)
    {
        var root = new RootCommand("Corrects a risk model's scores online, per site, as outcomes arrive. Not a certified medical device.");
        return root.Parse(args).InvokeAsync(new InvocationConfiguration { Output = output, Error = error });
    }
}
