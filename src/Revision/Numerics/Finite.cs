namespace RevisionGrid.Revision;

internal static class Finite
{
    public static bool All(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }
}
