using System.Text.Json;

namespace RevisionGrid;

/// <summary>Writes defaults too, so that a stored spec keeps its meaning if a default ever changes.</summary>
internal static class SpecWriter
{
    public static void Write(Utf8JsonWriter json, ModelSpec spec)
    {
        json.WriteStartObject();
        WriteMethod(json, spec);
        Array(json, "challengers", spec.Challengers, json.WriteStringValue);
        Array(json, "variables", spec.Variables, variable => Variable(json, variable));
        if (spec.Prior is { } prior)
        {
            json.WriteStartObject("prior");
            Numbers(json, "mean", prior.Mean);
            Array(json, "covariance", prior.Covariance, row => Numbers(json, null, row));
            json.WriteEndObject();
        }

        if (spec.RegretBudget is { } budget)
        {
            json.WriteStartObject("regretBudget");
            Number(json, "fraction", budget.Fraction);
            json.WriteNumber("cases", budget.Cases);
            json.WriteEndObject();
        }

        Number(json, "outcomeWindowDays", spec.OutcomeWindowDays);
        json.WriteBoolean("assumeNoEvent", spec.AssumeNoEvent);
        json.WriteBoolean("learnFromTreated", spec.LearnFromTreated);
        json.WriteString("scoreScale", ContractJson.Name(spec.ScoreScale));
        Number(json, "scoreFloor", spec.ScoreFloor);
        Numbers(json, "thresholds", spec.Thresholds);
        if (spec.Episodes is { } episodes)
        {
            json.WriteStartObject("episodes");
            if (episodes.HorizonHours is { } hours)
            {
                Number(json, "horizonHours", hours);
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteMethod(Utf8JsonWriter json, ModelSpec spec)
    {
        var method = MethodDescription.Of(spec.Method);
        json.WriteString("method", method.Name);
        if (method.Takes(MethodKeys.Alpha))
        {
            Number(json, MethodKeys.Alpha, spec.Alpha);
        }

        if (method.Takes(MethodKeys.Delta2))
        {
            Number(json, MethodKeys.Delta2, spec.Delta2);
        }

        if (method.Takes(MethodKeys.ShareAcrossSites))
        {
            json.WriteBoolean(MethodKeys.ShareAcrossSites, spec.ShareAcrossSites);
        }

        if (method.Takes(MethodKeys.BatchSize))
        {
            json.WriteNumber(MethodKeys.BatchSize, spec.BatchSize);
        }

        // The text of a spec from before this key stays as it was stored.
        if (method.Bends || Bend.IsIn(spec))
        {
            json.WriteBoolean(Bend.Key, Bend.IsIn(spec));
        }
    }

    private static void Variable(Utf8JsonWriter json, VariableSpec variable)
    {
        json.WriteStartObject();
        json.WriteString("name", variable.Name);
        if (variable.Levels is { } levels)
        {
            Array(json, "levels", levels, json.WriteStringValue);
        }
        else
        {
            Number(json, "center", variable.Center.GetValueOrDefault());
            Number(json, "scale", variable.Scale.GetValueOrDefault());
        }

        json.WriteString("use", ContractJson.Name(variable.Use));
        json.WriteEndObject();
    }

    private static void Number(Utf8JsonWriter json, string key, double value) => json.WriteNumber(key, WithoutNegativeZero(value));

    private static void Numbers(Utf8JsonWriter json, string? key, IReadOnlyList<double> values) =>
        Array(json, key, values, value => json.WriteNumberValue(WithoutNegativeZero(value)));

    private static double WithoutNegativeZero(double value) => value == 0 ? 0 : value;

    private static void Array<T>(Utf8JsonWriter json, string? key, IReadOnlyList<T> items, Action<T> write)
    {
        if (key is not null)
        {
            json.WritePropertyName(key);
        }

        json.WriteStartArray();
        foreach (var item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}
