using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Carries a case's values from one version's spec to another's.</summary>
internal static class CaseValues
{
    public static bool HasUnknownLevel(this RevisionModel model, ReadOnlySpan<double> inputs)
    {
        var (variables, first) = (model.Spec.Variables, model.Spec.Challengers.Count);
        for (var i = 0; i < variables.Count; i++)
        {
            if (inputs[first + i] >= variables[i].Levels?.Count)
            {
                return true;
            }
        }

        return false;
    }
}
