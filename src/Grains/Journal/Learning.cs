using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>The part of a site's state that outcomes teach, and that a correction therefore recomputes. It is of one version.</summary>
internal sealed class Learning(Designs designs, int version, SiteLearner learner, SiteAlarms alarms)
{
    private readonly RevisionModel model = designs[version];

    public Learning(Designs designs, int version)
        : this(designs, version, new SiteLearner(designs[version]), new SiteAlarms()) { }

    public SiteLearner Learner => learner;

    public static Learning From(Designs designs, int version, Relearned saved) =>
        new(
            designs,
            version,
            SiteLearner.Load(designs[version], saved.Learner),
            SiteAlarms.Read(new BinaryReader(new MemoryStream(saved.Alarms)))
        );

    public Learning With(SiteLearner other) => new(designs, version, other, alarms);

    public Relearned Save(long through) =>
        new(through, learner.Save(), Binary.Encode(alarms, static (writer, alarms) => alarms.Write(writer)));

    /// <summary>Null if the case is of another line, and so teaches nothing. Only the version's own answers can ring its alarms.</summary>
    public CaseRisks? Learn(Observation seen, bool outcome, List<AlarmRing> rings)
    {
        if (!designs.ShareLine(seen.Version, version))
        {
            return null;
        }

        Span<double> z = stackalloc double[model.Dimension];
        var risks = (seen with { Inputs = seen.InputsUnder(designs[seen.Version], model) }).Risks(model, z);
        learner.Learn(z, outcome, seen.Time);
        if (seen.Version == version)
        {
            alarms.Observe(risks.Served, risks.Revised, risks.Locked, outcome, seen.Time, rings);
        }

        return risks;
    }
}
