using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;
using static System.FormattableString;

namespace RevisionGrid.Silo.Cli;

/// <summary>Where the feed guards would have acted in a replay, for a person.</summary>
internal static class GuardText
{
    private const int Shown = 5;

    public static void Write(TextWriter output, IReadOnlyList<GuardAction> actions)
    {
        if (actions.Count == 0)
        {
            return;
        }

        output.WriteLine();
        output.WriteParagraph("The feed guards would have acted on a live site. The figures above still include these cases.");
        foreach (var action in actions.OrderBy(action => !action.Hold).Take(Shown))
        {
            var what = $"{(action.Hold ? "Hold" : "Alert")} at {CellText.Quote(action.Site)}";
            var (found, since) = (When(action.Time, action.Case), When(action.SinceTime, action.Since));
            output.WriteParagraph($"- {what}, {found}, from {since}: {action.Message}");
        }

        if (actions.Count > Shown)
        {
            output.WriteLine(Invariant($"--json lists all {actions.Count:N0}."));
        }
    }

    private static string When(DateTime? time, long number) =>
        time is { } day ? Invariant($"{day:yyyy-MM-dd}") : Invariant($"case {number:N0}");
}
