using System.Diagnostics;

namespace RevisionGrid.Bench.Sites;

/// <summary>Another tenant, who sends a prediction ten times a second and times each answer.</summary>
internal sealed class Bystander(ApiClient api)
{
    private const string Model = "models/bystander";

    public async Task Define() => (await api.Put(Model, "{}")).As<object>();

    /// <summary>The seconds that each answer took while the work ran. A refusal ends the run.</summary>
    public async Task<List<double>> During(Func<Task> work)
    {
        var (running, seconds) = (Task.Run(work), new List<double>());
        while (!running.IsCompleted)
        {
            seconds.Add(await Predict());
            await Task.WhenAny(running, Task.Delay(100));
        }

        await running;
        return seconds;
    }

    public async Task<double> Predict()
    {
        var clock = Stopwatch.StartNew();
        await api.Post<Prediction>(
            $"{Model}/predictions",
            new PredictionRequest
            {
                Site = "north",
                Id = $"{Guid.NewGuid():n}",
                Score = 0.2,
            }
        );
        return clock.Elapsed.TotalSeconds;
    }
}
