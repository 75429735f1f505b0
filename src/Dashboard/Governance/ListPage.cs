using System.Globalization;
using Microsoft.AspNetCore.Components;
using RevisionGrid.Dashboard.Components;

namespace RevisionGrid.Dashboard.Governance;

/// <summary>A paged list of alerts, proposals or audit entries, with its filters in the address.</summary>
public abstract class ListPage : LiveComponent
{
    [SupplyParameterFromQuery]
    public string? Model { get; set; }

    [SupplyParameterFromQuery]
    public string? Site { get; set; }

    [SupplyParameterFromQuery]
    public string? Show { get; set; }

    [SupplyParameterFromQuery]
    public string? Before { get; set; }

    [Inject]
    private protected IGrainFactory Grains { get; set; } = null!;

    [Inject]
    private protected NavigationManager Navigation { get; set; } = null!;

    [Inject]
    private protected PresentStates States { get; set; } = null!;

    private protected bool Handled => Show == "handled";

    private protected ListQuery Query =>
        new()
        {
            Model = Model,
            Site = Site,
            Before = long.TryParse(Before, CultureInfo.InvariantCulture, out var before) ? before : null,
            Limit = 25,
        };

    /// <summary>This address with one filter changed, at the list's first page.</summary>
    private protected string With(string name, string? value) =>
        Navigation.GetUriWithQueryParameters(new Dictionary<string, object?> { [name] = value is "" ? null : value, ["before"] = null });
}
