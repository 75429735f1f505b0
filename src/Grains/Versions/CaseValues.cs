using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Carries a case's values from one version's spec to another's, by name.</summary>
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

    /// <summary>The case as another design of its line reads it. What its own version did not ask for is missing.</summary>
    public static double[] InputsUnder(this Observation seen, RevisionModel own, RevisionModel other)
    {
        if (ReferenceEquals(own, other))
        {
            return seen.Inputs;
        }

        var (places, inputs) = (other.PlacesIn(own), new double[other.InputNames.Count]);
        for (var input = 0; input < inputs.Length; input++)
        {
            inputs[input] = places[input] < 0 ? double.NaN : seen.Inputs[places[input]];
            if (double.IsNaN(inputs[input]) || other.VariableAt(input)?.Levels is not { } levels)
            {
                continue;
            }

            var known = own.VariableAt(places[input])!.Levels!.ElementAtOrDefault((int)inputs[input]);
            inputs[input] = (known ?? seen.Values?[places[input]].Text) is { } text ? other.LevelIndex(input, text) : levels.Count;
        }

        return inputs;
    }

    /// <inheritdoc cref="InputsUnder"/>
    public static double[] InputsOf(this Designs designs, ServedCase served, int version) =>
        served.Observe(designs.Of(served)).InputsUnder(designs.Of(served), designs[version]);

    /// <summary>
    /// Leaves out the names that only other versions ask for, since callers cannot change what they send at the instant that a site does.
    /// </summary>
    public static IReadOnlyDictionary<string, CaseValue>? For(
        this Designs designs,
        RevisionModel design,
        IReadOnlyDictionary<string, CaseValue>? values
    )
    {
        bool IsForAnother(string name) =>
            Names.IsText(name) && design.PlaceOf(name) < 0 && designs.All.Any(other => other.PlaceOf(name) >= 0);
        return designs.All.Count > 1 && values?.Keys.Any(IsForAnother) is true
            ? values.Where(value => !IsForAnother(value.Key)).ToDictionary()
            : values;
    }
}
