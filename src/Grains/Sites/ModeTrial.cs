using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Answers a site's latest cases again under other rules.</summary>
internal sealed class ModeTrial(RevisionModel model, Serving serving, SiteLearner learner, SiteJournal journal)
{
    private const int Cases = 1000;

    public async Task<ModePreview> Preview()
    {
        var pairs = (await journal.Latest<Predicted>(Cases)).ConvertAll(entry => AnswerAgain(entry.Case));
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

    private RiskPair AnswerAgain(ServedCase served)
    {
        Span<double> z = stackalloc double[model.Dimension];
        var original = served.Observe(model).Risks(model, z).Original;
        return new() { Served = served.Answer.Risk, Previewed = serving.Answer(learner, original, z).Risk };
    }
}
