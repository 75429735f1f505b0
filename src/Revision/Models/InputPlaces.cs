using System.Runtime.CompilerServices;

namespace RevisionGrid.Revision;

/// <summary>Finds the inputs of one spec among those of another. Names are compared as a case's are.</summary>
internal static class InputPlaces
{
    // Relearning asks once for every outcome of a site.
    private static readonly ConditionalWeakTable<RevisionModel, string[]> FoldedNames = [];

    /// <summary>The input of that name, or -1.</summary>
    public static int PlaceOf(this RevisionModel model, string name) => Array.IndexOf(Folded(model), Names.Fold(name));

    /// <summary>For each of this model's inputs, the other's of the same name, or -1.</summary>
    public static int[] PlacesIn(this RevisionModel model, RevisionModel other)
    {
        var names = Folded(other);
        return Array.ConvertAll(Folded(model), name => Array.IndexOf(names, name));
    }

    /// <summary>Null for a challenger.</summary>
    public static VariableSpec? VariableAt(this RevisionModel model, int input) =>
        input < model.Spec.Challengers.Count ? null : model.Spec.Variables[input - model.Spec.Challengers.Count];

    private static string[] Folded(RevisionModel model) =>
        FoldedNames.GetValue(model, static model => [.. model.InputNames.Select(Names.Fold)]);
}
