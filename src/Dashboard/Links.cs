using System.Globalization;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;
using RevisionGrid.Dashboard.Access;

namespace RevisionGrid.Dashboard;

/// <summary>The pages' addresses, relative to the base. Names go in the query string, where <c>/</c> and <c>..</c> mean nothing.</summary>
internal static class Links
{
    public const string Overview = "./";
    public const string SignIn = "sign-in";
    public const string SignInWithKey = "sign-in/key";
    public const string SignInWithProvider = "sign-in/provider";
    public const string SignInToDemo = "sign-in/demo";
    public const string SignOut = "sign-out";
    public const string Meeting = "meeting";
    public const string Setup = "setup";
    public const string NewModel = "setup/model";
    public const string Keys = "setup/keys";
    public const string Webhooks = "setup/webhooks";

    public static string Model(string model) => To("model", model);

    public static string Site(string model, string site) => To("site", model, site);

    public static string Alerts(string? model = null, string? site = null) => To("alerts", model, site);

    public static string Proposals(string? model = null, string? site = null) => To("proposals", model, site);

    public static string Mode(string model, string? site = null, SiteMode? mode = null, int? revision = null) =>
        To(
            "mode",
            model,
            site,
            ("to", mode is { } to ? ContractJson.Name(to) : null),
            ("revision", revision?.ToString(CultureInfo.InvariantCulture))
        );

    public static string Policy(string? model = null) => To("policy", model);

    public static string Audit(string? model = null, string? site = null) => To("audit", model, site);

    public static string Cases(string? model = null, string? site = null, string? id = null) => To("cases", model, site, ("id", id));

    public static string Stays(string? model = null, string? site = null, string? episode = null) =>
        To("stays", model, site, ("id", episode));

    public static string CaseAt(string model, string site, long entry) =>
        To("cases", model, site, ("entry", entry.ToString(CultureInfo.InvariantCulture)));

    public static string Manage(string model, string? tab = null) => To("manage", model, null, ("tab", tab));

    public static string NewVersion(string model) => To("version", model);

    public static string Verify(string? model = null) => To("verify", model);

    public static string History(string? model = null) => To("setup/history", model);

    public static string DemoSignIn(DemoPerson person, string? returnUrl = null) =>
        To(SignInToDemo, null, null, ("token", person.Token), ("returnUrl", returnUrl));

    public static string CaseExport(string model) => To("export/cases", model);

    public static string AuditExport(ListQuery query) =>
        To(
            "export/audit",
            query.Model,
            query.Site,
            ("search", query.Search),
            ("from", query.From?.ToString("O", CultureInfo.InvariantCulture)),
            ("to", query.To?.ToString("O", CultureInfo.InvariantCulture))
        );

    /// <summary>Keeps a filter in the address, without adding to the browser's history. Null or empty removes it.</summary>
    public static void SetQuery(this NavigationManager navigation, string name, string? value) =>
        navigation.NavigateTo(navigation.GetUriWithQueryParameter(name, string.IsNullOrEmpty(value) ? null : value), replace: true);

    private static string To(string path, string? model, string? site = null, params (string Name, string? Value)[] more) =>
        QueryHelpers.AddQueryString(
            path,
            more.Prepend(("site", site))
                .Prepend(("model", model))
                .Where(pair => !string.IsNullOrEmpty(pair.Item2))
                .Select(pair => KeyValuePair.Create(pair.Item1, pair.Item2))
        );
}
