namespace RevisionGrid;

internal readonly record struct Feature(string Name, double PriorMean, double PriorSd);

/// <summary>The features that a spec makes, in order, with their default prior. See docs/method.md.</summary>
internal static class SpecFeatures
{
    public static IEnumerable<Feature> Of(ModelSpec spec)
    {
        yield return new("intercept", 0, 0.5);
        yield return new("slope", 1, 0.2);
        foreach (var challenger in spec.Challengers)
        {
            yield return new(challenger, 0, 0.3);
        }

        foreach (var variable in spec.Variables.Where(variable => variable.Use != VariableUse.Monitor))
        {
            if (variable.Levels is null)
            {
                yield return new(variable.Name, 0, 0.2);
            }

            foreach (var level in variable.Levels ?? [])
            {
                if (variable.Use == VariableUse.Recalibrate)
                {
                    yield return new($"{variable.Name}={level}", 0, 0.25);
                    yield return new($"{variable.Name}={level}×slope", 0, 0.1);
                }
                else
                {
                    yield return new($"{variable.Name}={level}", 0, 0.2);
                }
            }
        }

        foreach (var name in Bend.IsIn(spec) ? Bend.Names : [])
        {
            yield return new(name, 0, 0.25);
        }
    }
}
