using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Answers a site's latest cases again, under other rules and under those in force.</summary>
internal sealed class ModeTrial(Designs designs, int version, Serving staying, Serving serving, SiteLearner learner, SiteJournal journal)
{
    private const int Cases = 1000;

    private readonly RevisionModel model = designs[version];

    public async Task<ModePreview> Preview()
    {
        var latest = await journal.Latest<Predicted>(Cases, entry => designs.ShareLine(entry.Case.Version, version));
        var pairs = latest.ConvertAll(entry => AnswerAgain(entry.Case));
        var changes = pairs.ConvertAll(pair => (double?)Math.Abs(pair.Previewed - pair.Served));
        return new()
        {
            Cases = pairs.Count,
            MeanServed = pairs.Average(pair => (double?)pair.Served),
            MeanPreviewed = pairs.Average(pair => (double?)pair.Previewed),
            MeanAbsoluteChange = changes.Average(),
            LargestChange = changes.Max(),
            Thresholds = model.Spec.Thresholds.Select(threshold => Flags(pairs, threshold)).ToList(),
            Risks = pairs,
            Effect = Effect(pairs, (await journal.LatestOutcomes(designs, version, Cases)).ConvertAll(one => one.Under(designs, model))),
        };
    }

    public static FlagPreview Flags(List<RiskPair> pairs, double threshold) =>
        new()
        {
            Threshold = threshold,
            FlaggedServed = pairs.Count(pair => pair.Served >= threshold),
            FlaggedPreviewed = pairs.Count(pair => pair.Previewed >= threshold),
            NewlyFlagged = pairs.Count(pair => pair.Previewed >= threshold && pair.Served < threshold),
            NoLongerFlagged = pairs.Count(pair => pair.Previewed < threshold && pair.Served >= threshold),
        };

    private static FlagEffect Flags(List<RiskPair> pairs, List<RiskPair> events, double threshold) =>
        new()
        {
            Threshold = threshold,
            FlaggedStaying = pairs.Count(pair => pair.Staying >= threshold),
            FlaggedChanged = pairs.Count(pair => pair.Previewed >= threshold),
            NewlyFlagged = pairs.Count(pair => pair.Previewed >= threshold && pair.Staying < threshold),
            NoLongerFlagged = pairs.Count(pair => pair.Previewed < threshold && pair.Staying >= threshold),
            CaughtStaying = events.Count(pair => pair.Staying >= threshold),
            CaughtChanged = events.Count(pair => pair.Previewed >= threshold),
        };

    /// <param name="measured">Apart from the latest cases, of which at a busy site none has an outcome yet.</param>
    private ModeEffect Effect(List<RiskPair> pairs, List<MeasuredCase> measured)
    {
        var events = measured.FindAll(item => item.Outcome).ConvertAll(item => Both(item.Risks.Served, item.Risks.Original, item.Features));
        var changes = pairs.ConvertAll(pair => (double?)Math.Abs(pair.Previewed - pair.Staying));
        return new()
        {
            Sites = 1,
            Cases = pairs.Count,
            MeanStaying = pairs.Average(pair => (double?)pair.Staying),
            MeanChanged = pairs.Average(pair => (double?)pair.Previewed),
            MeanAbsoluteChange = changes.Average(),
            LargestChange = changes.Max(),
            Measured = measured.Count,
            Events = events.Count,
            Thresholds = model.Spec.Thresholds.Select(threshold => Flags(pairs, events, threshold)).ToList(),
        };
    }

    private RiskPair Both(double served, double original, ReadOnlySpan<double> z) =>
        new()
        {
            Served = served,
            Previewed = serving.Answer(learner, original, z).Risk,
            Staying = staying.Answer(learner, original, z).Risk,
        };

    private RiskPair AnswerAgain(ServedCase served)
    {
        Span<double> z = stackalloc double[model.Dimension];
        model.Features(served.Score, designs.InputsOf(served, version), z);
        return Both(served.Answer.Risk, model.Original(served.Score), z);
    }
}
