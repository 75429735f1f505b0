namespace RevisionGrid.Bench.Experiments;

/// <summary>How much work a replicate of the paper's scenarios does. The defaults are the published run's.</summary>
internal sealed record PaperEffort
{
    public int HeldOutCases { get; init; } = 4000;

    public int ScoreEvery { get; init; } = 10;

    public int RefitChallengerEvery { get; init; } = 25;

    public int ChallengerTrees { get; init; } = 300;
}

/// <summary>One replicate of one of the paper's populations, under each kind of revision that the paper tries on it.</summary>
internal sealed class PaperScenarios
{
    private static readonly string[] Groups = ["A", "B"];

    private readonly PaperShift shift;
    private readonly int seed;
    private readonly PaperEffort effort;
    private readonly PaperTruth truth;
    private readonly Patient[] training;
    private readonly Patient[] baseline;
    private readonly Patient[] arrivals;
    private readonly Patient[] heldOut;
    private readonly double[] baselineScores;
    private readonly double[] arrivalScores;
    private readonly double[] heldOutScores;

    public PaperScenarios(PaperShift shift, int seed, PaperEffort effort)
    {
        (this.shift, this.seed, this.effort) = (shift, seed, effort);
        truth = new PaperTruth(shift, Seeds.For($"paper {shift}", seed));
        training = truth.Draw(PaperTruth.Before, 300);
        baseline = truth.Draw(PaperTruth.Before, 200);
        arrivals = [.. Enumerable.Range(0, PaperTruth.Steps).Select(step => truth.Draw(step))];
        heldOut = truth.Draw(0, effort.HeldOutCases);
        var original = new BoostedTrees(training, shift == PaperShift.Subgroups ? 6000 : 1000);
        (baselineScores, arrivalScores, heldOutScores) = (original.Risks(baseline), original.Risks(arrivals), original.Risks(heldOut));
    }

    private string ShiftName => shift == PaperShift.InitialShift ? "Initial Shift" : shift.ToString();

    public IEnumerable<Track> All() =>
        shift switch
        {
            PaperShift.Subgroups => [.. Recalibration(bySubgroup: false), .. Recalibration(bySubgroup: true)],
            PaperShift.Cyclical => Revision(),
            _ => [.. Revision(), .. Ensemble(subset: false), .. Ensemble(subset: true)],
        };

    public Track[] Recalibration(bool bySubgroup) =>
        Run(
            bySubgroup ? "1: subgroup-aware" : "1: score only",
            new ModelSpec
            {
                Variables =
                [
                    new()
                    {
                        Name = "group",
                        Levels = Groups,
                        Use = bySubgroup ? VariableUse.Recalibrate : VariableUse.Monitor,
                    },
                ],
            },
            baselineCases: 100,
            patient => [patient.Group]
        );

    public Track[] Revision() =>
        Run(
            $"2: {ShiftName}",
            new ModelSpec
            {
                Variables =
                [
                    .. Enumerable
                        .Range(1, PaperTruth.Covariates)
                        .Select(i => new VariableSpec
                        {
                            Name = $"x{i}",
                            Center = 0,
                            Scale = 2,
                        }),
                ],
            },
            baselineCases: 200,
            patient => Array.ConvertAll(patient.X, x => (double)x)
        );

    public Track[] Ensemble(bool subset) =>
        Run(
            $"3: {ShiftName}, {(subset ? "Subset" : "All")}-Refit",
            new ModelSpec { Challengers = ["refit"] },
            baselineCases: 100,
            _ => [double.NaN],
            step =>
            {
                Patient[] soFar = [.. training, .. baseline[..100], .. arrivals[..step]];
                return new BoostedTrees(subset ? soFar[^(step < 100 ? 75 : 30)..] : soFar, effort.ChallengerTrees);
            }
        );

    private Track[] Run(
        string name,
        ModelSpec spec,
        int baselineCases,
        Func<Patient, double[]> inputs,
        Func<int, BoostedTrees>? refit = null
    )
    {
        var trial = new Trial(name, seed, spec, Trial.Table(baseline[..baselineCases], baselineScores, inputs), effort.ScoreEvery);
        var period = refit is null ? PaperTruth.Steps : effort.RefitChallengerEvery;
        for (var start = 0; start < PaperTruth.Steps; start += period)
        {
            var end = Math.Min(start + period, PaperTruth.Steps);
            Patient[] patients = [.. arrivals[start..end], .. heldOut];
            double[] scores = [.. arrivalScores[start..end], .. heldOutScores];
            var challenger = refit?.Invoke(start).Risks(patients);
            double[][] features =
            [
                .. patients.Select((patient, i) => trial.Features(scores[i], challenger is null ? inputs(patient) : [challenger[i]])),
            ];
            for (var step = start; step < end; step++)
            {
                trial.Add(features[step - start], arrivals[step].Outcome);
                if (step % effort.ScoreEvery == 0)
                {
                    ScoreHeldOut(trial, step, features[(end - start)..]);
                }
            }
        }

        return trial.Tracks;
    }

    private void ScoreHeldOut(Trial trial, int step, double[][] features)
    {
        var trueRisks = Array.ConvertAll(heldOut, patient => truth.Risk(patient, step));
        var groups = Enumerable.Range(0, shift == PaperShift.Subgroups ? Groups.Length : 0).ToArray();
        double[] Of(int group, double[] values) => [.. values.Where((_, i) => heldOut[i].Group == group)];
        foreach (var (track, reviser) in trial.Tracks.Zip(trial.Revisers))
        {
            var risks = Array.ConvertAll(features, reviser.Predict);
            track.Checkpoints.Add(
                new(
                    step,
                    Score.Of(risks, trueRisks),
                    [.. groups.Select(group => Score.EciOf(Of(group, risks), Of(group, trueRisks)))],
                    reviser.Coefficients
                )
            );
            if (step + effort.ScoreEvery >= PaperTruth.Steps)
            {
                track.Calibration["everyone"] = Score.Calibration(risks, trueRisks);
                Array.ForEach(groups, group =>
                    track.Calibration[$"group {Groups[group]}"] = Score.Calibration(Of(group, risks), Of(group, trueRisks))
                );
            }
        }
    }
}
