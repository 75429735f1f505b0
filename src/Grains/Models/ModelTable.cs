using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>
/// Changes to a model's definition. Each marks every site to be woken, so that none misses it if the silo dies before telling them.
/// </summary>
internal static class ModelTable
{
    public static async Task Insert(DbConnection connection, GrainKey key, string name, ModelSpec spec, Act act)
    {
        var id = await connection.ExecuteScalarAsync<long>(
            "insert into models (tenant, model_key, name, spec, created_at) values (@Tenant, @Model, @name, @spec, @Ticks) returning id",
            new
            {
                key.Tenant,
                key.Model,
                name,
                spec = SpecJson.Write(spec),
                act.Time.Ticks,
            }
        );
        await InsertPolicy(connection, id, 0, new Policy(), act with { Reason = "The default policy." });
        await AuditTable.Append(connection, new(key.Tenant, name), act, "model.created", SpecJson.Write(spec));
    }

    public static Task Redefine(DbConnection connection, ModelRecord model) =>
        connection.ExecuteAsync("update models set definition = definition + 1 where id = @Id", new { model.Id });

    public static async Task ChangeThresholds(DbConnection connection, ModelRecord model, ModelSpec spec, Act act)
    {
        const string Sql = "update models set spec = @spec, definition = definition + 1 where id = @Id and spec_version = @Version";
        if (
            await connection.ExecuteAsync(
                Sql,
                new
                {
                    model.Id,
                    model.Version,
                    spec = SpecJson.Write(spec),
                }
            ) == 0
        )
        {
            throw NewVersion.Overtaken();
        }

        await WakeSites(connection, model);
        await AuditTable.Append(
            connection,
            model.Subject(),
            act,
            "thresholds.changed",
            $"From {model.Thresholds} to {Document.Write(spec.Thresholds)}."
        );
    }

    public static async Task ChangePolicy(DbConnection connection, ModelRecord model, Policy policy, Act act)
    {
        // The policy that was read decided whether this change needed a second person.
        var version = await connection.ExecuteScalarAsync<int?>(
            "update models set policy_version = policy_version + 1, definition = definition + 1 where id = @Id "
                + "and policy_version = @Version returning policy_version",
            new { model.Id, model.Policy.Version }
        ) ?? throw RevisionGridException.Conflict("policy", "Someone else changed the policy at the same moment. Read it, and try again.");
        await InsertPolicy(connection, model.Id, version, policy, act);
        await WakeSites(connection, model);
        await ProposalTable.Supersede(connection, model.Subject(), act, proposal => proposal.Policy is not null);
        await AuditTable.Append(connection, model.Subject(), act, "policy.changed", $"Version {version}: {PolicyRules.Describe(policy)}");
    }

    public static async Task ChangeMode(DbConnection connection, ModelRecord model, SiteMode mode, Act act)
    {
        await Redefine(connection, model);
        await ModeOrders.ForModel(connection, model.Id, new(mode, act));
        await WakeSites(connection, model);
        await ProposalTable.Supersede(connection, model.Subject(), act, proposal => proposal.Mode is not null);
        await AuditTable.Append(connection, model.Subject(), act, "mode.changed", $"Every site to {ContractJson.Name(mode)}.");
    }

    public static async Task<PolicyVersion[]> Policies(DbConnection connection, ModelRecord model) =>
        [
            .. (
                await connection.QueryAsync<string>(
                    "select document from policies where model = @Id order by version desc",
                    new { model.Id }
                )
            ).Select(PolicyRules.Read),
        ];

    private static Task<int> InsertPolicy(DbConnection connection, long model, int version, Policy policy, Act act) =>
        connection.ExecuteAsync(
            "insert into policies (model, version, document) values (@model, @version, @document)",
            new
            {
                model,
                version,
                document = Document.Write(
                    new PolicyVersion
                    {
                        Version = version,
                        Policy = policy,
                        Time = act.Time,
                        By = act.By,
                        Reason = act.Reason ?? "",
                    }
                ),
            }
        );

    public static Task<int> WakeSites(DbConnection connection, ModelRecord model) =>
        connection.ExecuteAsync("update sites set wake_at = 0 where model = @Id", new { model.Id });
}
