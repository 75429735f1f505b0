namespace RevisionGrid.Grains;

/// <summary>One thing that happened at a site. Entries are numbered from 1, and folding them in order gives the site's state.</summary>
internal abstract record Entry;

internal sealed record Predicted(ServedCase Case) : Entry;

/// <summary>An outcome arrived, was learned, was assumed absent, or was corrected.</summary>
internal sealed record OutcomeChanged(string Id, Observation Case, OutcomeState Before, OutcomeState After) : Entry
{
    public bool Learns => Before.Stage is not Stage.Learned && After.Stage is Stage.Learned;

    /// <summary>Whether the learner has taken in something that is now known to be wrong.</summary>
    public bool Unlearns => Before.Stage is Stage.Learned && (After.Stage is not Stage.Learned || After.Event != Before.Event);
}

/// <summary>The site took up the other sites' pooled shares.</summary>
internal sealed record Adopted(double[] Others) : Entry;

/// <summary>The learner and alarms were recomputed from the journal, with every correction up to the entry <paramref name="Through"/>.</summary>
internal sealed record Relearned(long Through, double[] Learner, byte[] Alarms) : Entry;

/// <summary>A frozen site's entry holds the learner that it serves.</summary>
internal sealed record ModeChanged(DateTime Time, SiteMode Mode, int Revision, double[] Learner) : Entry;

internal sealed record PolicyChanged(int Version, Policy Policy) : Entry;

internal sealed record RevisionCut(int Revision, DateTime Time) : Entry;

/// <summary>The evidence gathered so far went into a proposal.</summary>
internal sealed record EvidenceSpent : Entry;

internal sealed record ImportAdvanced(long Steps, bool Finished) : Entry;
