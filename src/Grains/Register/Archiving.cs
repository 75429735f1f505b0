using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Archives a model, or brings it back into use.</summary>
internal sealed record Archiving(bool Archives) : GovernedChange
{
    public override string Describe() => Archives ? "Archive the model" : "Bring the model back from the archive";

    public override Task Apply(ChangeTarget target, Act act) =>
        target.Store(act, Archives ? "model.archived" : "model.unarchived", async connection =>
        {
            var changed = await connection.ExecuteAsync(
                $"update models set archived_at = @time where id = @Id and archived_at is {(Archives ? "null" : "not null")}",
                new { target.Model.Id, time = Archives ? act.Time.Ticks : (long?)null }
            );
            await ModelTable.WakeSites(connection, target.Model);
            return changed == 0 ? null
                : Archives ? "It takes no new cases."
                : "It takes new cases again.";
        });
}
