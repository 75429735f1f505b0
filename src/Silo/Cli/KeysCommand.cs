using System.CommandLine;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Cli;

/// <summary>Works on the database itself, so that the first key can be made, and a lost one replaced, without a key.</summary>
internal static class KeysCommand
{
    private static string Actor => $"{Environment.UserName} (command line)";

    public static Command Create(Terminal terminal) =>
        new("keys", "Create, list and revoke keys, whether or not a silo is running.")
        {
            CreateKey(terminal),
            List(terminal),
            Revoke(terminal),
        };

    private static Command CreateKey(Terminal terminal)
    {
        var tenant = new Option<string>("--tenant") { Description = "The organisation. It is created if new.", Required = true };
        var role = new Option<string>("--role") { Description = "What the key may do.", Required = true }.AcceptOnlyFromAmong([
            .. Enum.GetValues<Role>().Select(ContractJson.Name),
        ]);
        var site = new Option<string>("--site") { Description = "Confine the key to one site." };
        var name = new Option<string>("--name") { Description = "Who holds the key, as the audit will show them." };
        return OnKeys(
            terminal,
            new("create", "Print a new key. It is shown only this once.") { tenant, role, site, name },
            create: true,
            async (parsed, keys) =>
            {
                var request = new KeyRequest
                {
                    Role = Enum.Parse<Role>(parsed.GetRequiredValue(role), ignoreCase: true),
                    Site = parsed.GetValue(site),
                    Name = parsed.GetValue(name),
                };
                terminal.Output.WriteLine((await keys.Create(parsed.GetRequiredValue(tenant), request, Actor)).Key);
            }
        );
    }

    private static Command List(Terminal terminal)
    {
        var tenant = new Option<string>("--tenant") { Description = "Only this organisation's." };
        return OnKeys(terminal, new("list", "List keys, without their secrets, as CSV.") { tenant }, create: false, async (parsed, keys) =>
        {
            var found = await Find(keys, parsed.GetValue(tenant));
            terminal.Output.WriteLine("id,tenant,role,site,name,created,revoked");
            found.ForEach(row =>
                terminal.Output.WriteLine(
                    Terminal.Printable(
                        CsvText.Row(
                            row.Key.Id,
                            row.Tenant,
                            ContractJson.Name(row.Key.Role),
                            row.Key.Site,
                            row.Key.Name,
                            row.Key.CreatedAt,
                            row.Key.RevokedAt
                        )
                    )
                )
            );
        });
    }

    private static Command Revoke(Terminal terminal)
    {
        var id = new Argument<string>("id") { Description = "The key's id, from `keys list`, or the key itself." };
        var tenant = new Option<string>("--tenant") { Description = "Revoke it only if it is this organisation's." };
        return OnKeys(
            terminal,
            new("revoke", "Revoke a key. Once this returns, no silo accepts it.") { id, tenant },
            create: false,
            async (parsed, keys) =>
            {
                var wanted = (await keys.Authenticate(parsed.GetRequiredValue(id)))?.Id ?? parsed.GetRequiredValue(id);
                var (owner, key) = (await Find(keys, parsed.GetValue(tenant))).Find(row => row.Key.Id == wanted);
                await keys.Revoke(
                    owner ?? throw RevisionGridException.NotFound("id", "There is no such key. `revisiongrid keys list` shows the ids."),
                    key.Id,
                    Actor
                );
                terminal.Output.WriteLine($"Revoked the key {key.Id}.");
            }
        );
    }

    private static async Task<List<(string Tenant, ApiKey Key)>> Find(KeyStore keys, string? only)
    {
        var tenants = (await keys.Tenants()).Where(tenant => only is null || Names.Same(tenant, only)).ToList();
        var found = new List<(string, ApiKey)>();
        foreach (
            var tenant in only is null || tenants.Count > 0
                ? tenants
                : throw RevisionGridException.NotFound("tenant", $"There is no tenant '{only}'.")
        )
        {
            found.AddRange((await keys.List(tenant)).Select(key => (tenant, key)));
        }

        return found;
    }

    private static Command OnKeys(Terminal terminal, Command command, bool create, Func<ParseResult, KeyStore, Task> action)
    {
        var storage = new StorageOptions();
        storage.AddTo(command);
        command.SetAction(
            async (parsed, _) =>
            {
                await using var database = storage.Open(parsed, create);
                await action(parsed, new KeyStore(database, new GridOptions { Clock = terminal.Clock }));
            }
        );
        return command;
    }
}
