using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Experiments;

/// <summary>Takes every method through one site's cases, in the order of events of the product's own replay.</summary>
internal sealed class Trial : IReplayListener
{
    /// <summary>Every stream is this busy, which makes 30 days 300 cases.</summary>
    public const int CasesPerDay = 10;

    private readonly RevisionModel model;
    private readonly ReplayStream stream;
    private readonly List<(double[] Z, bool Outcome)> cases = [];

    /// <param name="baseline">Fits the prior; null for the default one.</param>
    /// <param name="refitEvery">Outcomes between refits of the cumulative logistic regression.</param>
    public Trial(string experiment, int seed, ModelSpec spec, CaseTable? baseline, int refitEvery)
    {
        model = new RevisionModel(baseline is null ? spec : RevisionModel.FitPrior(spec, baseline));
        stream = new ReplayStream(model, this);
        Revisers =
        [
            .. baseline is null ? (Reviser[])[] : [new RawReviser(challenger: false)],
            .. spec.Challengers.Select(_ => new RawReviser(challenger: true)),
            .. Reviser.All(model, baseline is null ? default : Baseline.Rows(model, baseline), refitEvery),
        ];
        Tracks = [.. Revisers.Select(reviser => new Track(experiment, reviser.Name, seed))];
    }

    public Reviser[] Revisers { get; }

    public Track[] Tracks { get; }

    /// <summary>The labelled cases as a table, with each one's score and inputs.</summary>
    public static CaseTable Table(IReadOnlyList<Patient> patients, double[] scores, Func<Patient, double[]> inputs)
    {
        var table = new CaseTable(inputs(patients[0]).Length);
        foreach (var (patient, score) in patients.Zip(scores))
        {
            table.Add(null, null, score, inputs(patient), patient.Outcome, treated: false);
        }

        return table;
    }

    public double[] Features(double score, double[] inputs)
    {
        var z = new double[model.Dimension];
        model.Features(score, inputs, z);
        return z;
    }

    /// <summary>
    /// The next case arrives. Its outcome is learned when a later case finds it due, so until then the revisers stand as they did for this
    /// one.
    /// </summary>
    public void Add(double[] z, bool outcome)
    {
        cases.Add((z, outcome));
        stream.Add(0, new DateTime(cases.Count * (TimeSpan.TicksPerDay / CasesPerDay), DateTimeKind.Utc), z, outcome, treated: false);
    }

    /// <summary>Runs a stream, and scores each stretch of it on the risks that its own cases were given.</summary>
    public Track[] RunPrequentially(IEnumerable<(double[] Z, Patient Patient)> arrivals, int stretch)
    {
        foreach (var chunk in arrivals.Chunk(stretch))
        {
            var risks = Array.ConvertAll(Revisers, _ => new double[chunk.Length]);
            for (var i = 0; i < chunk.Length; i++)
            {
                Add(chunk[i].Z, chunk[i].Patient.Outcome);
                for (var method = 0; method < Revisers.Length; method++)
                {
                    risks[method][i] = Revisers[method].Predict(chunk[i].Z);
                }
            }

            var truth = Array.ConvertAll(chunk, arrival => arrival.Patient.Risk);
            foreach (var (track, reviser, own) in Tracks.Zip(Revisers, risks))
            {
                track.Checkpoints.Add(new(cases.Count, Score.Of(own, truth), [], reviser.Coefficients));
            }
        }

        return Tracks;
    }

    void IReplayListener.Adopted(int site, double[] others) => Array.ForEach(Revisers, reviser => reviser.Adopt(others));

    void IReplayListener.Predicted(int site, long row)
    {
        // The caller asks for predictions itself: of this case, or of held-out ones.
    }

    void IReplayListener.Learned(int site, long row) =>
        Array.ForEach(Revisers, reviser => reviser.Learn(cases[(int)row].Z, cases[(int)row].Outcome));
}
