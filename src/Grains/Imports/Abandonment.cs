using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Gives up an unfinished import. <see cref="Removals"/> then takes back what it added.</summary>
internal sealed record Abandonment(string Fingerprint) : GovernedChange
{
    public static Abandonment For(ModelRecord model) =>
        model is { Importing: true, ImportFingerprint: { } fingerprint }
            ? new(fingerprint)
            : throw RevisionGridException.Conflict("model", $"The model '{model.Name}' has no unfinished import.");

    public override string Describe() => "Abandon the unfinished import, and remove the cases that it has added";

    public override async Task Apply(ChangeTarget target, Act act)
    {
        await target.Database.Write(async connection =>
        {
            const string Sql = "update models set importing = 2 where id = @Id and importing = 1 and import_fingerprint = @Fingerprint";
            if (await connection.ExecuteAsync(Sql, new { target.Model.Id, Fingerprint }) == 1)
            {
                await AuditTable.Append(connection, target.Subject, act, "import.abandoned", $"Fingerprint {Fingerprint}.");
            }
        });
        await target.ModelGrain.FinishRemovals();
        await target.ModelGrain.Refresh();
    }
}
