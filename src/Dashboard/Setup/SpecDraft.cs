using System.Globalization;
using System.Text.RegularExpressions;

namespace RevisionGrid.Dashboard.Setup;

/// <summary>A model's spec as it is being typed into the form.</summary>
public sealed partial class SpecDraft
{
    private static readonly ModelSpec Defaults = new();

    internal bool AsJson { get; set; }

    internal string Json { get; set; } = "";

    internal ScoreScale Scale { get; set; } = Defaults.ScoreScale;

    /// <summary>It has no default: a window that is too short teaches every site that its risks are too low.</summary>
    internal double? WindowDays { get; set; }

    internal Scoring Scoring { get; set; }

    internal double? HorizonHours { get; set; }

    internal string Thresholds { get; set; } = "";

    internal List<VariableDraft> Variables { get; } = [];

    internal string Challengers { get; set; } = "";

    internal RevisionMethod Method { get; set; } = RevisionMethod.Hierarchical;

    internal double Alpha { get; set; } = Defaults.Alpha;

    internal double Delta2 { get; set; } = Defaults.Delta2;

    internal int BatchSize { get; set; } = Defaults.BatchSize;

    internal double ScoreFloor { get; set; } = Defaults.ScoreFloor;

    internal bool AssumeNoEvent { get; set; } = Defaults.AssumeNoEvent;

    internal bool LearnFromTreated { get; set; } = Defaults.LearnFromTreated;

    internal bool ShareAcrossSites { get; set; } = Defaults.ShareAcrossSites;

    /// <summary>A spec to be changed. It opens as JSON if it has anything that the form would drop, such as a fitted prior.</summary>
    internal static SpecDraft Of(ModelSpec spec)
    {
        var draft = new SpecDraft();
        draft.Take(spec);
        (draft.WindowDays, draft.HorizonHours, draft.Thresholds) = (
            spec.OutcomeWindowDays,
            spec.Episodes?.HorizonHours,
            WriteThresholds(spec.Thresholds)
        );
        draft.Scoring = spec.Episodes switch
        {
            null => Scoring.Once,
            { HorizonHours: null } => Scoring.WholeStay,
            _ => Scoring.Horizon,
        };
        (draft.Method, draft.Alpha, draft.Delta2, draft.BatchSize) = (spec.Method, spec.Alpha, spec.Delta2, spec.BatchSize);
        (draft.Challengers, draft.ScoreFloor) = (string.Join('\n', spec.Challengers), spec.ScoreFloor);
        (draft.LearnFromTreated, draft.ShareAcrossSites, draft.Json) = (spec.LearnFromTreated, spec.ShareAcrossSites, SpecJson.Write(spec));
        draft.AsJson = SpecJson.Write(draft.ToSpec()) != draft.Json;
        return draft;
    }

    internal bool Takes(string key) => MethodDescription.Of(Method).Takes(key);

    /// <summary>Fills in what a file can show. The window, the horizon and the thresholds are left to the person.</summary>
    internal void Take(ModelSpec proposed)
    {
        (AsJson, Scale, AssumeNoEvent) = (false, proposed.ScoreScale, proposed.AssumeNoEvent);
        Scoring = proposed.Episodes is null ? Scoring.Once : Scoring.Unanswered;
        Variables.Clear();
        Variables.AddRange(proposed.Variables.Select(VariableDraft.Of));
    }

    /// <summary>Settings that the form hides for the chosen method keep their defaults.</summary>
    internal ModelSpec ToSpec()
    {
        if (AsJson)
        {
            return SpecJson.Parse(Json);
        }

        var typed = new ModelSpec
        {
            ScoreScale = Scale,
            OutcomeWindowDays = WindowDays
                ?? throw RevisionGridException.Invalid("outcomeWindowDays", "Say how many days after a score its outcome is known."),
            Episodes = Episodes(),
            Thresholds = ReadThresholds(Thresholds),
            Variables = [.. Variables.Select(variable => variable.ToSpec())],
            Challengers = Lines(Challengers),
            Method = Method,
            Alpha = Alpha,
            Delta2 = Delta2,
            BatchSize = BatchSize,
            ShareAcrossSites = ShareAcrossSites,
            ScoreFloor = ScoreFloor,
            AssumeNoEvent = AssumeNoEvent,
            LearnFromTreated = LearnFromTreated,
        };
        var spec = MethodKeys.ResetUnused(typed);
        SpecRules.Check(spec);
        return spec;
    }

    internal static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    // Decimal arithmetic, so that 7% is stored as 0.07 and shown again as 7%.
    internal static string WriteThresholds(IEnumerable<double> thresholds) =>
        string.Join(
            ", ",
            thresholds.Select(threshold => string.Create(CultureInfo.InvariantCulture, $"{(decimal)threshold * 100:0.##########}%"))
        );

    internal static double[] ReadThresholds(string text) =>
        CommaBetweenDigits().IsMatch(text)
            ? throw RevisionGridException.Invalid(
                "thresholds",
                $"The thresholds '{text}' could be read in two ways. "
                    + "Write decimals with a point, and put a space after each comma: 7.5, 20."
            )
            :
            [
                .. text.Split([',', ';', ' ', '%'], StringSplitOptions.RemoveEmptyEntries)
                    .Select(part =>
                        decimal.TryParse(part, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var percent)
                        && percent is > 0 and < 100
                            ? (double)(percent / 100)
                            : throw RevisionGridException.Invalid(
                                "thresholds",
                                $"The threshold '{part}' is not a percentage between 0 and 100."
                            )
                    ),
            ];

    [GeneratedRegex(@"\d,\d")]
    private static partial Regex CommaBetweenDigits();

    private EpisodeSpec? Episodes() =>
        (Scoring, HorizonHours) switch
        {
            (Scoring.Once, _) => null,
            (Scoring.WholeStay, _) => new(),
            (Scoring.Horizon, { } hours) => new() { HorizonHours = hours },
            (Scoring.Horizon, _) => throw RevisionGridException.Invalid("episodes", "Say how many hours ahead a score looks."),
            _ => throw RevisionGridException.Invalid("episodes", "Choose how often a patient is scored, and what a score is the risk of."),
        };
}

/// <summary>How often a stay is scored, and what each score is then the risk of.</summary>
internal enum Scoring
{
    Once,
    WholeStay,
    Horizon,

    /// <summary>The file shows many scores a stay, but not how far ahead they look.</summary>
    Unanswered,
}

internal sealed class VariableDraft(bool category)
{
    public bool Category => category;

    public string Name { get; set; } = "";

    public string Levels { get; set; } = "";

    public double? Center { get; set; }

    public double? Scale { get; set; }

    /// <summary>A variable goes into the risk only if somebody chooses that.</summary>
    public VariableUse Use { get; set; } = VariableUse.Monitor;

    public static VariableDraft Of(VariableSpec variable) =>
        new(variable.Levels is not null)
        {
            Name = variable.Name,
            Levels = string.Join('\n', variable.Levels ?? []),
            Center = variable.Center,
            Scale = variable.Scale,
            Use = variable.Use,
        };

    public VariableSpec ToSpec() =>
        new()
        {
            Name = Name.Trim(),
            Use = Use,
            Center = Center,
            Scale = Scale,
            Levels = category ? SpecDraft.Lines(Levels) : null,
        };
}
