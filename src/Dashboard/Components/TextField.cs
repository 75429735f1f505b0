using System.Globalization;
using MudBlazor;

namespace RevisionGrid.Dashboard.Components;

/// <summary>MudBlazor's text field, in the dashboard's one style.</summary>
public class TextField<T> : MudTextField<T>
{
    public TextField() => (Variant, Margin, ShrinkLabel) = (Variant.Outlined, Margin.Dense, true);
}

/// <summary>
/// Leaves the reading of a number to the browser, which knows the person's decimal mark and refuses what is out of range.
/// MudNumericField would read 0,7 as 7, and move a number into range without a word.
/// </summary>
public sealed class NumberField<T> : TextField<T>
{
    public NumberField() => (InputType, Culture) = (InputType.Number, CultureInfo.InvariantCulture);
}
