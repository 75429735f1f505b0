using MudBlazor;

namespace RevisionGrid.Dashboard.Components;

/// <summary>MudBlazor's text field, in the dashboard's one style.</summary>
public sealed class TextField : MudTextField<string>
{
    public TextField() => (Variant, Margin, ShrinkLabel, OnlyValidateIfDirty) = (Variant.Outlined, Margin.Dense, true, true);
}
