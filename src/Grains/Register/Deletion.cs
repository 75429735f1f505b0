using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Deletes a model. It is gone for every caller with one commit, and <see cref="Removals"/> then takes its rows.</summary>
internal sealed record Deletion : GovernedChange
{
    /// <summary>Returns the number of its cases.</summary>
    public static async Task<long> Check(DbConnection connection, ModelRecord model)
    {
        var (archived, cases) = await connection.QuerySingleAsync<(long?, long)>(
            """
            select archived_at, (select count(*) from cases where site in (select id from sites where model = @Id))
            from models where id = @Id
            """,
            new { model.Id }
        );
        return archived is not null || cases == 0
            ? cases
            : throw RevisionGridException.Conflict("model", $"The model '{model.Name}' has cases. Archive it before deleting it.");
    }

    public override string Describe() => "Delete the model and all its cases, for good";

    public override async Task Apply(ChangeTarget target, Act act)
    {
        var (model, subject) = (target.Model, target.Subject);
        await target.Database.Write(async connection =>
        {
            await connection.ExecuteAsync("update models set deleted_at = @Ticks where id = @Id", new { model.Id, act.Time.Ticks });
            var cases = await Check(connection, model);
            await ProposalTable.CloseCarriedOut(connection, subject, act);

            // A later model of the same name must not inherit them. The audit has a record of each.
            await connection.ExecuteAsync(
                """
                delete from alerts where tenant = @Tenant and model_key = @ModelKey;
                delete from proposals where tenant = @Tenant and model_key = @ModelKey and id <> @kept
                """,
                new
                {
                    subject.Tenant,
                    subject.ModelKey,
                    kept = act.Proposal ?? 0,
                }
            );
            await AuditTable.Append(connection, subject, act, "model.deleted", $"With {cases} cases.");
        });
        await target.ModelGrain.FinishRemovals();
    }
}
