using System.CommandLine;
using System.Globalization;
using RevisionGrid.Revision;
using static System.FormattableString;

namespace RevisionGrid.Silo.Cli;

internal static class BoundsCommand
{
    private static readonly long[] UsualHorizons = [1000, 10_000, 100_000];

    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "bounds",
            "Before deployment: how much worse than the locked model can revising be, with this spec, baseline and horizon?"
        );
        var reading = new CaseFileOptions();
        var specOptions = new SpecOptions(reading);
        var cases = new Option<string[]>("--cases")
        {
            Description =
                "The horizon: how many cases one site will see. May be repeated. "
                + "Default: the spec's regretBudget.cases, or 1000, 10000 and 100000.",
            HelpName = "count",
            Arity = ArgumentArity.OneOrMore,
        };
        var json = new Option<bool>("--json") { Description = "Print the bounds as JSON." };
        specOptions.AddTo(command);
        command.Add(cases);
        command.Add(json);
        reading.AddTo(command, forBaselineOnly: true);
        command.SetAction(
            async (parsed, _) =>
            {
                OutputFile.Check([reading.SkippedPath(parsed)], specOptions.Paths(parsed));
                var spec = await specOptions.Spec(parsed, terminal);
                var horizons = Horizons(parsed.GetValue(cases), spec);
                var plans = RegretPlan.For(spec, await specOptions.Baseline(parsed, spec, terminal, isSecondFile: false), horizons);
                if (MethodDescription.Of(spec.Method).BoundNeedsBaseline && spec.Challengers.Count > 0)
                {
                    terminal.Warn(
                        "The baseline is taken with each challenger equal to the original score. "
                            + "The bounds are larger for a challenger that strays far from it."
                    );
                }

                if (parsed.GetValue(json))
                {
                    terminal.Output.WriteJson(
                        new
                        {
                            spec.Method,
                            plans[0].LockedLogLoss,
                            Bounds = plans.Select(plan => new
                            {
                                plan.Cases,
                                Total = plan.Bound,
                                plan.PerCase,
                                plan.Fraction,
                            }),
                            Promise = RegretWords.Promise(spec),
                        }
                    );
                }
                else
                {
                    Write(terminal.Output, spec, plans);
                }
            }
        );
        return command;
    }

    private static long[] Horizons(string[]? given, ModelSpec spec)
    {
        if (given is [_, ..])
        {
            return Array.ConvertAll(given, Horizon);
        }

        return spec.RegretBudget is { } budget ? [budget.Cases] : UsualHorizons;
    }

    private static long Horizon(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count is > 0 and <= SpecRules.MaxHorizonCases
            ? count
            : throw RevisionGridException.Invalid(
                "cases",
                Invariant($"--cases must be a whole number from 1 to {SpecRules.MaxHorizonCases}, in digits alone, ")
                    + $"not \"{Spelling.Printable(text)}\"."
            );

    private static void Write(TextWriter output, ModelSpec spec, IReadOnlyList<RegretPlan> plans)
    {
        output.WriteParagraph(
            $"The Type I bound for {ContractJson.Name(spec.Method)}: by how much one site's log loss can exceed the locked model's."
        );
        output.WriteLine();
        var locked = plans[0].LockedLogLoss;
        output.WriteTable(
            "rrrr",
            [
                ["cases", "in total", "per case", locked is null ? "" : "of the locked loss"],
                .. plans.Select(plan =>
                    (string[])
                        [
                            Invariant($"{plan.Cases:N0}"),
                            Invariant($"{plan.Bound:N2}"),
                            Significant(plan.PerCase),
                            plan.Fraction is { } fraction ? $"{Significant(100 * fraction)}%" : "",
                        ]
                ),
            ]
        );
        output.WriteLine();
        output.WriteParagraph(
            locked is null
                ? "Give --baseline to see these as a share of the locked model's own loss."
                : Invariant($"The locked model's log loss on the baseline is {locked:0.0000} per case.")
        );
        if (MethodDescription.Of(spec.Method).ForATighterBound is { } advice && plans.Any(plan => plan.Fraction > 0.05))
        {
            output.WriteParagraph(advice);
        }

        output.WriteLine();
        output.WriteParagraph(RegretWords.Promise(spec));
    }

    private static string Significant(double value) =>
        value.ToString($"F{(value > 0 ? Math.Clamp(2 - (int)Math.Floor(Math.Log10(value)), 0, 15) : 0)}", CultureInfo.InvariantCulture);
}
