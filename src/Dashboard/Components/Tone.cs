namespace RevisionGrid.Dashboard.Components;

public enum Tone
{
    Neutral,
    Good,
    Warning,
    Bad,
    Info,
}
