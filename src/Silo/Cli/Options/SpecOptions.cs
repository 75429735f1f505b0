using System.CommandLine;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Cli;

/// <summary>The options that make a model's spec: a file, overrides of its keys, and baseline data for its prior.</summary>
internal sealed class SpecOptions(CaseFileOptions reading, bool needsBaseline = false)
{
    private readonly Option<string> spec = new("--spec")
    {
        Description = "The model's spec, as JSON. Default: {}, which recalibrates the score alone.",
        HelpName = "file",
    };
    private readonly Option<string> baseline = new("--baseline")
    {
        Description = "Cases with outcomes from before deployment, on which the prior is fitted.",
        HelpName = "file",
        Required = needsBaseline,
    };

    private readonly Option<RevisionMethod?> method = TypedOption.Choice<RevisionMethod>(
        "--method",
        "Overrides the spec's method. Default: auto."
    );
    private readonly Option<double?> window = TypedOption.Number(
        "--window-days",
        "days",
        "Overrides the spec's outcomeWindowDays: how long after a case its outcome is known."
    );
    private readonly Option<string[]> challengers = new("--challenger")
    {
        Description = "A column with another model's score to ensemble. Overrides the spec's challengers. May be repeated.",
        HelpName = "name",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<ScoreScale?> scale = TypedOption.Choice<ScoreScale>(
        "--score-scale",
        "Overrides the spec's scoreScale. Default: probability."
    );

    private readonly Option<bool> episodes = new("--episodes")
    {
        Description = "A stay is scored many times, and the column episode names it. Without a horizon, only its first score is learned.",
    };

    private readonly Option<double?> horizon = TypedOption.Number(
        "--horizon-hours",
        "hours",
        "Implies --episodes, and says that a score is the risk of an event within this many hours."
    );

    public void AddTo(Command command)
    {
        foreach (var option in (Option[])[spec, baseline, method, window, challengers, scale, episodes, horizon])
        {
            command.Add(option);
        }
    }

    public string?[] Paths(ParseResult parsed) => [parsed.GetValue(spec), parsed.GetValue(baseline)];

    /// <summary>The spec with its overrides, before any baseline is fitted.</summary>
    /// <param name="otherwise">Stands in when no file is given.</param>
    public async Task<ModelSpec> Spec(ParseResult parsed, Terminal terminal, ModelSpec? otherwise = null)
    {
        var spec = parsed.GetValue(this.spec) is { } path ? await Read(path, terminal) : otherwise ?? new ModelSpec();
        if (parsed.GetValue(this.method) is { } method)
        {
            if (spec.RegretBudget is not null && !MethodDescription.Of(method).Takes(MethodKeys.RegretBudget))
            {
                terminal.Warn($"The spec's regretBudget does not apply to {ContractJson.Name(method)}, and is left out.");
            }

            spec = SpecRules.WithMethod(spec, method);
        }

        spec = spec with
        {
            OutcomeWindowDays = parsed.GetValue(window) ?? spec.OutcomeWindowDays,
            Challengers = parsed.GetValue(this.challengers) is [_, ..] challengers
                ? [.. challengers.Select(name => name.Trim())]
                : spec.Challengers,
            ScoreScale = parsed.GetValue(scale) ?? spec.ScoreScale,
            Episodes = Episodes(parsed, spec.Episodes),
        };
        SpecRules.Check(spec);
        return spec;
    }

    /// <summary>Null if no baseline is given.</summary>
    /// <param name="isSecondFile">Whether the reading options were given for another file of the command.</param>
    public async Task<CaseTable?> Baseline(ParseResult parsed, ModelSpec spec, Terminal terminal, bool isSecondFile)
    {
        if (parsed.GetValue(baseline) is not { } path)
        {
            return null;
        }

        using var file = await CaseFileOptions.Open(path, terminal);
        var model = new RevisionModel(spec with { RegretBudget = null });
        return reading
            .ReadHistory(file, model, new ReadOptions { Use = FileUse.Baseline, IsSecondFile = isSecondFile }, parsed, terminal)
            .Cases;
    }

    /// <summary>The spec ready to deploy: with its prior fitted, if a baseline is given.</summary>
    /// <param name="deployed">The server's spec, which stands in when neither a spec nor a baseline is given.</param>
    public async Task<ModelSpec> Fitted(ParseResult parsed, Terminal terminal, ModelSpec? deployed = null)
    {
        var spec = await Spec(
            parsed,
            terminal,
            parsed.GetValue(this.baseline) is null || deployed is null ? deployed : deployed with { Prior = null }
        );
        return await Baseline(parsed, spec, terminal, isSecondFile: !needsBaseline) is { } baseline
            ? RevisionModel.FitPrior(spec, baseline)
            : spec;
    }

    private EpisodeSpec? Episodes(ParseResult parsed, EpisodeSpec? given)
    {
        if (parsed.GetValue(horizon) is { } hours)
        {
            return new EpisodeSpec { HorizonHours = hours };
        }

        return given ?? (parsed.GetValue(episodes) ? new EpisodeSpec() : null);
    }

    private static async Task<ModelSpec> Read(string path, Terminal terminal)
    {
        var limits = new FileLimits { Bytes = Limits.RequestBytes, RowCharacters = Limits.RequestBytes };
        using var file =
            path == "-" ? await InputFile.Spool(terminal.OpenInput(), "standard input", limits) : await InputFile.Open(path, limits);
        try
        {
            using var text = TextFile.Of(file, new FileChoices()).Open();
            return SpecJson.Parse(await text.ReadToEndAsync());
        }
        catch (RevisionGridException refusal) when (refusal.Kind == ErrorKind.Invalid)
        {
            // The reader's remedies are for case files, and do not apply to a spec.
            throw file.Refuse(
                "spec",
                refusal.Field is "file" or "encoding" ? "the spec must be JSON text, saved as UTF-8." : refusal.Message
            );
        }
    }
}
