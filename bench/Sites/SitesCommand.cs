using System.CommandLine;

namespace RevisionGrid.Bench.Sites;

internal static class SitesCommand
{
    public static Command Create()
    {
        var sites = new Option<int>("--sites") { DefaultValueFactory = _ => Limits.Sites };
        var logs = new Option<string>("--logs") { Description = "A file for the silo's log." };
        var command = new Command(
            "sites",
            "Import many sites and change their mode, with a kill during each, while another tenant predicts."
        )
        {
            sites,
            logs,
        };
        command.SetAction(async (parsed, _) => Console.WriteLine(await ManySites.Run(parsed.GetValue(sites), parsed.GetValue(logs))));
        return command;
    }
}
