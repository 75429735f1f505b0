using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

internal static class ProposalTable
{
    /// <summary>
    /// Records a person's request, to wait for a second person. Repeating a request that is still open gives the same proposal.
    /// </summary>
    /// <param name="details">A <see cref="GovernedChange"/>, kept out of sight until the proposal closes.</param>
    public static Task<ChangeResult> Request(
        Database database,
        Subject subject,
        Act act,
        Func<Proposal, Proposal> fill,
        string? details = null
    ) =>
        database.Write(async connection =>
        {
            var wanted = Draft(subject, act, fill);
            foreach (var (open, requester) in await OpenFor(connection, subject))
            {
                var looksTheSame = requester == act.CallerId && open with { Id = 0, RaisedAt = wanted.RaisedAt } == wanted;
                if (looksTheSame && await Details(connection, open.Id) == details)
                {
                    return new ChangeResult { Status = ChangeStatus.Proposed, Proposal = open.Id };
                }
            }

            return new ChangeResult { Status = ChangeStatus.Proposed, Proposal = await Insert(connection, subject, act, wanted, details) };
        });

    /// <summary>Records a site's own proposal, unless an earlier one of its own still waits.</summary>
    public static async Task RaiseUnlessOpen(DbConnection connection, Subject subject, Act act, Func<Proposal, Proposal> fill)
    {
        if ((await OpenFor(connection, subject)).All(open => open.Requester is not null))
        {
            await Insert(connection, subject, act, Draft(subject, act, fill));
        }
    }

    /// <summary>
    /// Closes the open proposals that a change has overtaken, so that nobody approves one written for another state of things.
    /// </summary>
    public static async Task Supersede(DbConnection connection, Subject subject, Act act, Func<Proposal, bool> overtaken)
    {
        foreach (
            var (proposal, _) in (await OpenFor(connection, subject)).Where(open =>
                open.Proposal.Id != act.Proposal && overtaken(open.Proposal)
            )
        )
        {
            await Close(
                connection,
                subject.Tenant,
                proposal,
                ProposalStatus.Superseded,
                act with
                {
                    Reason = "A later change overtook it.",
                }
            );
        }
    }

    public static async Task Close(DbConnection connection, string tenant, Proposal proposal, ProposalStatus status, Act act)
    {
        var closed = await connection.ExecuteAsync(
            "update proposals set status = @status, closed_at = @Ticks, closed_by = @By, note = @Reason, details = null "
                + "where id = @Id and closed_at is null",
            new
            {
                proposal.Id,
                status = ContractJson.Name(status),
                act.Time.Ticks,
                act.By,
                act.Reason,
            }
        );
        if (closed == 1)
        {
            await AuditTable.Append(
                connection,
                new(tenant, proposal.Model, proposal.Site),
                act,
                $"proposal.{ContractJson.Name(status)}",
                Describe(proposal)
            );
        }
    }

    public static async Task<(Proposal Proposal, string? Requester)> Get(DbConnection connection, string tenant, long id) =>
        await Select(connection, "where tenant = @tenant and id = @id", new { tenant, id }) is [var found]
            ? found
            : throw RevisionGridException.NotFound("id", $"There is no proposal {id}.");

    public static Task<string?> Details(DbConnection connection, long id) =>
        connection.ExecuteScalarAsync<string?>("select details from proposals where id = @id", new { id });

    public static RevisionGridException Closed(Proposal proposal) =>
        RevisionGridException.Conflict("id", $"Proposal {proposal.Id} has already been {ContractJson.Name(proposal.Status)}.");

    public static Task<Page<Proposal>> List(Database database, Caller caller, ListQuery query)
    {
        var (filter, parameters) = Paging.Filter(caller, query, Paging.Open(query));
        return database.Read(async connection =>
            Paging.Of((await Select(connection, filter, parameters)).Select(row => row.Proposal), query.Limit, proposal => proposal.Id)
        );
    }

    private static Proposal Draft(Subject subject, Act act, Func<Proposal, Proposal> fill) =>
        fill(
            new()
            {
                Model = subject.Model!,
                Site = subject.Site,
                RaisedAt = act.Time,
                RaisedBy = act.By,
                Reason = act.Reason!,
            }
        );

    private static async Task<long> Insert(DbConnection connection, Subject subject, Act act, Proposal proposal, string? details = null)
    {
        var id = await connection.ExecuteScalarAsync<long>(
            """
            insert into proposals (tenant, model_key, site_key, requester, time, document, details, status)
            values (@Tenant, @ModelKey, @SiteKey, @CallerId, @Ticks, @document, @details, 'open') returning id
            """,
            new
            {
                subject.Tenant,
                subject.ModelKey,
                subject.SiteKey,
                act.CallerId,
                act.Time.Ticks,
                document = Document.Write(proposal),
                details,
            }
        );
        await AuditTable.Append(connection, subject, act, "proposal.raised", Describe(proposal with { Id = id }));
        return id;
    }

    private static Task<List<(Proposal Proposal, string? Requester)>> OpenFor(DbConnection connection, Subject subject) =>
        Select(
            connection,
            "where tenant = @Tenant and model_key = @ModelKey "
                + $"and site_key {(subject.Site is null ? "is null" : "= @SiteKey")} and closed_at is null",
            new
            {
                subject.Tenant,
                subject.ModelKey,
                subject.SiteKey,
            }
        );

    private static string Describe(Proposal proposal) =>
        $"Proposal {proposal.Id}, raised by {proposal.RaisedBy}: "
        + proposal switch
        {
            { Policy: { } policy } => $"a new policy. {PolicyRules.Describe(policy)}",
            { Change: { } change } => $"{change}.",
            { Action: { } action } => $"{SiteActions.Describe(action)}.",
            { Revision: { } revision } => $"freeze at revision {revision}.",
            _ => $"{(proposal.Site is null ? "every site" : "the site")} to {ContractJson.Name(proposal.Mode.GetValueOrDefault())}.",
        };

    private static async Task<List<(Proposal Proposal, string? Requester)>> Select(
        DbConnection connection,
        string filter,
        object parameters
    ) =>
        [
            .. (
                await connection.QueryAsync<(
                    long Id,
                    string? Requester,
                    string Document,
                    string Status,
                    long? Closed,
                    string? By,
                    string? Note
                )>($"select id, requester, document, status, closed_at, closed_by, note from proposals {filter}", parameters)
            ).Select(row =>
                (
                    Document.Read<Proposal>(row.Document) with
                    {
                        Id = row.Id,
                        Status = Enum.Parse<ProposalStatus>(row.Status, ignoreCase: true),
                        DecidedAt = Ticks.Offset(row.Closed),
                        DecidedBy = row.By,
                        Note = row.Note,
                    },
                    row.Requester
                )
            ),
        ];

    /// <summary>Closes the proposal behind an act in the act's own commit, for a change after which its details must be gone.</summary>
    public static async Task CloseCarriedOut(DbConnection connection, Subject subject, Act act)
    {
        if (act.Proposal is { } id)
        {
            await Close(connection, subject.Tenant, (await Get(connection, subject.Tenant, id)).Proposal, ProposalStatus.Approved, act);
        }
    }
}
