using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>How the learner has done against what was served.</summary>
/// <param name="After">Only cases predicted after this entry count: those served under the present mode.</param>
internal readonly record struct Evidence(
    long After,
    DateTime Since = default,
    long Cases = 0,
    long Events = 0,
    double ExpectedServed = 0,
    double ExpectedRevised = 0,
    double LossServed = 0,
    double LossRevised = 0
)
{
    // The alarms' limit: the outcomes were about 1,100 times likelier under the learner.
    private const double Margin = 7;
    private const int LeastCases = 30;

    public bool IsClear => Cases >= LeastCases && LossServed - LossRevised >= Margin;

    public Evidence Add(Observation seen, bool outcome, int weight) =>
        seen.Sequence <= After
            ? this
            : new(
                After,
                Cases == 0 ? seen.Time : Ticks.Earlier(Since, seen.Time),
                Cases + weight,
                Events + (outcome ? weight : 0),
                ExpectedServed + (weight * seen.Served),
                ExpectedRevised + (weight * seen.Revised),
                LossServed + (weight * RiskSums.LossOf(seen.Served, outcome)),
                LossRevised + (weight * RiskSums.LossOf(seen.Revised, outcome))
            );

    public ProposalEvidence ToProposal() =>
        new()
        {
            Since = Since,
            Cases = Cases,
            Events = Events,
            ExpectedServed = ExpectedServed,
            ExpectedRevised = ExpectedRevised,
            LogLossServed = LossServed / Cases,
            LogLossRevised = LossRevised / Cases,
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write(After);
        writer.WriteTime(Since);
        writer.Write(Cases);
        writer.Write(Events);
        writer.Write(ExpectedServed);
        writer.Write(ExpectedRevised);
        writer.Write(LossServed);
        writer.Write(LossRevised);
    }

    public static Evidence Read(StoredReader reader) =>
        new(
            reader.ReadInt64(),
            reader.ReadTime(),
            reader.ReadInt64(),
            reader.ReadInt64(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble()
        );
}
