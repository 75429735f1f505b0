using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>A learner as numbers: its layout, method, dimension and count of outcomes, and then whatever its method visits.</summary>
internal static class SavedLearner
{
    private const int HeaderLength = 4;

    public static double[] Write(RevisionModel model, Posterior posterior)
    {
        List<double> state = [posterior.Layout, (int)model.Spec.Method, model.Dimension, posterior.Learned];
        var cursor = new StateCursor(state, posterior.Layout);
        posterior.Visit(ref cursor);
        return Finite.All(CollectionsMarshal.AsSpan(state))
            ? [.. state]
            : throw new InvalidOperationException("The posterior is not finite.");
    }

    /// <param name="into">As its method starts it.</param>
    public static void Read(RevisionModel model, ReadOnlySpan<double> state, Posterior into)
    {
        if (state is not [var layout, var method, var dimension, var learned, ..])
        {
            throw StateCursor.TooShort();
        }

        var knownLayout = double.IsInteger(layout) && layout >= 1 && layout <= into.Layout;
        if (!knownLayout || method != (int)model.Spec.Method || dimension != model.Dimension)
        {
            throw new InvalidDataException("The stored learner is of another model, or of a later version of RevisionGrid.");
        }

        into.Learned = (long)learned;
        var cursor = new StateCursor(state[HeaderLength..], (int)layout);
        into.Visit(ref cursor);
        if (!cursor.AtEnd || !Finite.All(state))
        {
            throw StateCursor.Damaged();
        }
    }
}
