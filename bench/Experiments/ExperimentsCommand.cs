using System.Collections.Concurrent;
using System.CommandLine;
using System.Text.Json;

namespace RevisionGrid.Bench.Experiments;

internal static class ExperimentsCommand
{
    public static Command Create()
    {
        var replicates = new Option<int>("--replicates")
        {
            Description = "Of each experiment; half as many of the COPD stand-in.",
            DefaultValueFactory = _ => 20,
        };
        var firstSeed = new Option<int>("--first-seed")
        {
            Description = "The published results start at 1. Try changes on other seeds.",
            DefaultValueFactory = _ => 1,
        };
        var figures = new Option<string>("--figures")
        {
            Description = "The folder for the SVG figures.",
            DefaultValueFactory = _ => Path.Combine("docs", "figures"),
        };
        var results = new Option<string?>("--results")
        {
            Description = "A JSON file for every replicate's results. If it exists, it is reported and nothing is run.",
        };
        replicates.Validators.Add(result =>
        {
            if (result.GetValueOrDefault<int>() < 2)
            {
                result.AddError("--replicates must be at least 2, to give an interval.");
            }
        });
        var command = new Command(
            "experiments",
            "The paper's scenarios, long hospital streams and a stand-in for the COPD study, all simulated. "
                + "Prints Markdown tables and writes figures."
        )
        {
            replicates,
            firstSeed,
            figures,
            results,
        };
        command.SetAction(parsed =>
        {
            var folder = Directory.CreateDirectory(parsed.GetValue(figures)!);
            var file = parsed.GetValue(results);
            var tracks = File.Exists(file)
                ? JsonSerializer.Deserialize<List<Track>>(File.ReadAllText(file))!
                : Run(parsed.GetValue(firstSeed), parsed.GetValue(replicates));
            if (file is not null && !File.Exists(file))
            {
                File.WriteAllText(file, JsonSerializer.Serialize(tracks));
            }

            ResultTables.Write(Console.Out, tracks);
            foreach (var (name, svg) in new ResultFigures(tracks).All())
            {
                File.WriteAllText(Path.Combine(folder.FullName, name), svg);
            }
        });
        return command;
    }

    private static List<Track> Run(int firstSeed, int replicates)
    {
        var seeds = Enumerable.Range(firstSeed, replicates).ToArray();
        List<Func<IEnumerable<Track>>> jobs =
        [
            .. from shift in Enum.GetValues<PaperShift>() from seed in seeds select Job(() => new PaperScenarios(shift, seed, new()).All()),
            .. from name in HospitalStreams.Truths.Keys
            from late in (bool[])[false, true]
            from seed in seeds
            select Job(() => HospitalStreams.Run(name, late, seed)),
            .. from seed in seeds.Take(Math.Max(2, replicates / 2)) select Job(() => CopdStandIn.Run(seed)),
        ];
        var results = new List<Track>[jobs.Count];
        var done = 0;
        Parallel.ForEach(
            Partitioner.Create(jobs.Index(), EnumerablePartitionerOptions.NoBuffering),
            new() { MaxDegreeOfParallelism = Environment.ProcessorCount },
            job =>
            {
                results[job.Index] = [.. job.Item()];
                Console.Error.WriteLine(
                    $"{Interlocked.Increment(ref done)} of {jobs.Count} done, "
                        + $"{Environment.CpuUsage.TotalTime.TotalSeconds:0} s of processor time"
                );
            }
        );
        return [.. results.SelectMany(tracks => tracks).OrderBy(track => track.Experiment[0])];
    }

    private static Func<IEnumerable<Track>> Job(Func<IEnumerable<Track>> run) => run;
}
