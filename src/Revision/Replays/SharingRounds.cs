namespace RevisionGrid.Revision;

/// <summary>
/// The rounds of a replay. A share depends on a site's network expert alone, so this keeps its own copy of each. That is all that ties
/// the sites together, which leaves their full learners free to run in parallel, or in grains.
/// </summary>
internal sealed class SharingRounds(RevisionModel model)
{
    private const int FewestRowsBetween = 200;

    private readonly List<Member> members = [];
    private readonly double[] totals = new double[model.Shares ? NetworkExpert.ShareLength(model.Dimension) : 0];
    private long round;
    private long nextRoundRow;

    public int Sites => members.Count;

    public void AddSite() => members.Add(new Member(model.Shares ? new NetworkExpert(model.Prior) : null, new double[totals.Length]));

    public void RunIfDue(long row)
    {
        if (!model.Adopts || row < nextRoundRow)
        {
            return;
        }

        round++;
        nextRoundRow = row + Math.Max(FewestRowsBetween, Sites);
        Array.Clear(totals);
        foreach (var member in members)
        {
            if (member.LearnedSinceSharing)
            {
                member.Expert!.Share(member.Share);
                member.LearnedSinceSharing = false;
            }

            for (var i = 0; i < totals.Length; i++)
            {
                totals[i] += member.Share[i];
            }
        }
    }

    /// <summary>What the site adopts from the latest round; null if it already has.</summary>
    public double[]? AdoptIfBehind(int site)
    {
        var member = members[site];
        if (member.AdoptedRound == round)
        {
            return null;
        }

        var others = new double[totals.Length];
        for (var i = 0; i < others.Length; i++)
        {
            others[i] = totals[i] - member.Share[i];
        }

        member.AdoptedRound = round;
        member.Expert?.Adopt(others);
        return others;
    }

    /// <param name="z">Padded.</param>
    public void Learn(int site, ReadOnlySpan<double> z, bool outcome)
    {
        members[site].Expert!.Learn(z, outcome);
        members[site].LearnedSinceSharing = true;
    }

    private sealed record Member(NetworkExpert? Expert, double[] Share)
    {
        public long AdoptedRound { get; set; }

        public bool LearnedSinceSharing { get; set; }
    }
}
