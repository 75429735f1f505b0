using System.CommandLine;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Cli;

internal static class CertificatesCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "The folder that holds, or will hold, the authority and its certificates.",
            DefaultValueFactory = _ => "certificates",
        };
        var clients = new Option<string[]>("--client")
        {
            HelpName = "NAME",
            Description = "A service that will call the grains. Repeat for several.",
        };
        var days = new Option<int>("--days")
        {
            HelpName = "N",
            Description = "How long new certificates last.",
            DefaultValueFactory = _ => 730,
        };
        var renew = new Option<bool>("--renew")
        {
            Description = "Replace the silos' certificate and those of the named clients. The authority stays.",
        };
        var command = new Command(
            "certificates",
            "Make a private authority, and the certificates of silos and clients. Those that exist are kept."
        )
        {
            folder,
            clients,
            days,
            renew,
        };
        command.SetAction(parsed =>
        {
            var (root, names) = (parsed.GetRequiredValue(folder), parsed.GetValue(clients) ?? []);
            var lifetime = parsed.GetValue(days) is >= 1 and <= 3650 and var given
                ? given
                : throw RevisionGridException.Invalid("days", "--days must be from 1 to 3650.");
            if (
                names.FirstOrDefault(name =>
                    name.Length is 0 or > 40 || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_')
                ) is
                { } bad
            )
            {
                throw RevisionGridException.Invalid(
                    "client",
                    $"--client has '{bad}', but a name is up to 40 letters, digits, hyphens and underscores."
                );
            }

            var (authorityFolder, siloFolder) = (Path.Combine(root, "authority"), Path.Combine(root, "silo"));
            if (Directory.Exists(siloFolder) && !Directory.Exists(authorityFolder))
            {
                throw RevisionGridException.Invalid(
                    "out",
                    $"'{root}' has certificates but not their authority. Put '{authorityFolder}' back, or start again in an empty folder."
                );
            }

            using var authority = CertificateAuthority.OpenOrCreate(authorityFolder, terminal.Clock.GetUtcNow());
            foreach (var client in names.Distinct().Prepend(null))
            {
                var target = client is null ? siloFolder : Path.Combine(root, "clients", client);
                terminal.Output.WriteLine(
                    File.Exists(Path.Combine(target, TlsIdentity.CertificateFile)) && !parsed.GetValue(renew)
                        ? $"{target}: kept"
                        : $"{target}: valid until {authority.Issue(target, client, lifetime):yyyy-MM-dd}"
                );
            }

            terminal.Error.WriteLine(
                $"Give {siloFolder} to the silos, and each client its own folder. Keep {authorityFolder} from all of them."
            );
        });
        return command;
    }
}
