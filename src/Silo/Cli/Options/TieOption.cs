using System.CommandLine;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

/// <summary>The order in which rows of equal time are replayed.</summary>
internal sealed class TieOption
{
    private readonly Option<bool> shuffle = new("--shuffle-ties")
    {
        Description = "Shuffle rows of equal time, or all rows if there are no times, the same way on every run.",
    };

    public void AddTo(Command command) => command.Add(shuffle);

    public void Apply(CaseTable cases, ParseResult parsed) => cases.ShufflesTies = parsed.GetValue(shuffle);
}
