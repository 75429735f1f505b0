namespace RevisionGrid.Revision;

/// <summary>Watches the score and each input for a material move. It compares whole days, so a file's order does not matter.</summary>
internal sealed class ShiftWatch
{
    private const int BlockCases = 10;

    // A day is at most one block, so ten years hold 3,650. With ln of the number of tests, this keeps false alerts rarer than that.
    private const double BaseLimit = 9;

    // Where a patient is scored again and again, one long stay must not pass for a change, though the past may have none as long.
    private const int EpisodeBlockCases = 50;
    private const double EpisodeDependence = 8;

    private readonly RevisionModel model;
    private readonly Watched score;
    private readonly Watched[] all;
    private readonly double limit;
    private readonly int blockCases;
    private readonly double leastDependence;
    private Stretch block;

    /// <param name="earlier">Of another spec for the same scores, whose reference for them is kept.</param>
    public ShiftWatch(RevisionModel model, ShiftWatch? earlier = null)
    {
        this.model = model;
        earlier?.DropRecentScores();
        score = earlier?.score ?? Watched.Score(model.Spec.Thresholds);
        all =
        [
            score,
            .. model.Spec.Challengers.Select(Watched.Challenger),
            .. model.Spec.Variables.Select(variable => Watched.Variable(variable.Name, variable.Levels)),
        ];
        limit = BaseLimit + Math.Log(all.Sum(watched => watched.Measures));
        (blockCases, leastDependence) = model.Spec.Episodes?.HorizonHours is null
            ? (BlockCases, 1)
            : (EpisodeBlockCases, EpisodeDependence);
    }

    public double ScoreDependence => Math.Max(score.Dispersion, leastDependence);

    /// <param name="original">Null while the score is known to be broken.</param>
    public void Observe(double? original, ReadOnlySpan<double> inputs, DateTime time, List<FeedFinding> findings)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, all.Length - 1);
        if (block.Count >= blockCases && time.Date > block.Latest.Date)
        {
            foreach (var watched in all)
            {
                if (watched.Close(limit, leastDependence, block.EarlyStart) is { } finding)
                {
                    findings.Add(finding);
                }
            }

            block.StartAgain();
        }

        block.Add(time);
        if (original is { } risk)
        {
            score.Add(risk);
        }

        var challengers = model.Spec.Challengers.Count;
        for (var i = 0; i < inputs.Length; i++)
        {
            all[i + 1].Add(i < challengers && !double.IsNaN(inputs[i]) ? model.Original(inputs[i]) : inputs[i]);
        }
    }

    public void DropRecentScores() => score.Restart(keepPast: true);

    public void Restart(bool keepPast)
    {
        block = default;
        Array.ForEach(all, watched => watched.Restart(keepPast));
    }

    public void Write(BinaryWriter writer)
    {
        GuardState.Write(writer, block);
        Array.ForEach(all, watched => watched.Write(writer));
    }

    public void Read(BinaryReader reader)
    {
        GuardState.Read(reader, ref block);
        Array.ForEach(all, watched => watched.Read(reader));
    }
}
