using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>The part of a site's state that outcomes teach, and that a correction therefore recomputes.</summary>
internal sealed class Learning(RevisionModel model, SiteLearner learner, SiteAlarms alarms)
{
    public Learning(RevisionModel model)
        : this(model, new SiteLearner(model), new SiteAlarms()) { }

    public SiteLearner Learner => learner;

    public static Learning From(RevisionModel model, Relearned saved) =>
        new(model, SiteLearner.Load(model, saved.Learner), SiteAlarms.Read(new BinaryReader(new MemoryStream(saved.Alarms))));

    public Relearned Save(long through) =>
        new(through, learner.Save(), Binary.Encode(alarms, static (writer, alarms) => alarms.Write(writer)));

    public CaseRisks Learn(Observation seen, bool outcome, List<AlarmRing> rings)
    {
        Span<double> z = stackalloc double[model.Dimension];
        var risks = seen.Risks(model, z);
        learner.Learn(z, outcome);
        alarms.Observe(risks.Served, risks.Revised, risks.Locked, outcome, seen.Time, rings);
        return risks;
    }
}
