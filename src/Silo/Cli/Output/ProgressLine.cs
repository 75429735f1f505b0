namespace RevisionGrid.Silo.Cli;

/// <summary>
/// Shows how far a long step has come: redrawn in place for a person, and a line now and then in a log. A short step shows nothing.
/// </summary>
internal sealed class ProgressLine(Terminal terminal, string step, long rows = 0) : IProgress<int>, IDisposable
{
    private readonly long started = terminal.Clock.GetTimestamp();
    private readonly Lock showing = new();
    private TimeSpan due = TimeSpan.FromSeconds(terminal.IsInteractive ? 0.5 : 2);
    private int drawn;

    public void Report(int value) => Show(value, rows);

    public void Report(int done, int total) => Show(done, total);

    public void Dispose() => Clear();

    /// <summary>Makes room for a message.</summary>
    public void Clear()
    {
        if (drawn > 0)
        {
            terminal.Error.Write($"{new string(' ', drawn)}\r");
            drawn = 0;
        }
    }

    private void Show(long done, long total)
    {
        using var scope = showing.EnterScope();
        var elapsed = terminal.Clock.GetElapsedTime(started);
        if (elapsed < due || done >= total)
        {
            return;
        }

        due = elapsed + TimeSpan.FromSeconds(terminal.IsInteractive ? 0.2 : 5);
        var text = FormattableString.Invariant($"{step}: {done:N0} rows, {100 * done / total}%");
        if (terminal.IsInteractive)
        {
            // The cursor goes back to the start, so that a warning overwrites the line.
            terminal.Error.Write($"{text.PadRight(drawn)}\r");
            drawn = Math.Max(drawn, text.Length);
        }
        else
        {
            terminal.Error.WriteLine(text);
        }
    }
}
