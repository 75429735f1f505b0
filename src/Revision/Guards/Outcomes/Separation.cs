namespace RevisionGrid.Revision;

/// <summary>The scores of cases with the event, beside those of cases without.</summary>
internal struct Separation
{
    private double count;
    private double events;
    private double logits;
    private double eventLogits;
    private double squares;
    private double risks;
    private double eventRisks;

    public readonly double Count => count;

    public readonly double Events => events;

    /// <summary>The number of events or of non-events, whichever is smaller.</summary>
    public readonly double Rarer => Math.Min(events, count - events);

    /// <summary>Never quite 0 or 1.</summary>
    public readonly double Rate => (events + 0.5) / (count + 1);

    public readonly double MeanLogit => count > 0 ? logits / count : 0;

    public readonly double Variance => Math.Max((squares / count) - (MeanLogit * MeanLogit), 0);

    /// <summary>How much higher the events' log-odds are, on average. Needs both outcomes, as the rest do.</summary>
    public readonly double Gap => (eventLogits / events) - ((logits - eventLogits) / (count - events));

    public readonly double GapVariance => Variance * ((1 / events) + (1 / (count - events)));

    public readonly double MeanWithEvent => eventRisks / events;

    public readonly double MeanWithout => (risks - eventRisks) / (count - events);

    public void Add(double original, double logit, bool outcome)
    {
        (count, logits, squares, risks) = (count + 1, logits + logit, squares + (logit * logit), risks + original);
        if (outcome)
        {
            (events, eventLogits, eventRisks) = (events + 1, eventLogits + logit, eventRisks + original);
        }
    }

    public void Absorb(double weight, in Separation other)
    {
        count = (weight * count) + other.count;
        events = (weight * events) + other.events;
        logits = (weight * logits) + other.logits;
        eventLogits = (weight * eventLogits) + other.eventLogits;
        squares = (weight * squares) + other.squares;
        risks = (weight * risks) + other.risks;
        eventRisks = (weight * eventRisks) + other.eventRisks;
    }
}
