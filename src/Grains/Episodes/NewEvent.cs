using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A checked event, of exactly one of an episode and a case.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.NewEvent")]
internal sealed record NewEvent(string? Episode, string? Id, DateTime? Time)
{
    public string Key => Episode is null ? StoredEpisode.KeyOfCase(Id!) : StoredEpisode.KeyOfEpisode(Episode);

    public static NewEvent Check(RevisionModel model, DateTime now, EventRequest request)
    {
        // Every event of an episode can be withdrawn without naming their times.
        var time = NewCase.CheckTime(request.Time, now);
        model.CheckEvent(request.Withdrawn ? now : time);
        var hasEpisode = !string.IsNullOrWhiteSpace(request.Episode);
        if (hasEpisode || (model.HasEpisodes && string.IsNullOrWhiteSpace(request.Id)))
        {
            return new(NewCase.CheckEpisode(model, request.Episode), null, time);
        }

        return new(null, Names.Check(request.Id, "id", Limits.IdLength), time);
    }
}
