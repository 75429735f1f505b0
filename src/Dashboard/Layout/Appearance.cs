using MudBlazor;

namespace RevisionGrid.Dashboard.Layout;

/// <summary>The light or dark colours, for MudBlazor and charts. layout.css has the same ones, for the plain pages.</summary>
public sealed record Appearance(bool Dark)
{
    public const string Font = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif";

    public string Page => Dark ? "#0f151c" : "#f4f6f8";

    public string Surface => Dark ? "#18212b" : "#ffffff";

    public string Line => Dark ? "#2d3a48" : "#dde3e9";

    public string Control => Dark ? "#66778a" : "#8493a2";

    public string Text => Dark ? "#e6ecf2" : "#17232f";

    public string Muted => Dark ? "#a2b1c0" : "#526272";

    public string Primary => Dark ? "#6fb7f0" : "#135f9b";

    public string Good => Dark ? "#63cfa2" : "#17694a";

    public string Warning => Dark ? "#f0bd63" : "#855400";

    public string Bad => Dark ? "#ff9a91" : "#b0281f";

    internal static MudTheme Theme { get; } =
        new()
        {
            PaletteLight = new Appearance(false).Fill(new PaletteLight()),
            PaletteDark = new Appearance(true).Fill(new PaletteDark()),
            LayoutProperties = new() { DefaultBorderRadius = "8px" },
            Typography = new()
            {
                Default = new DefaultTypography
                {
                    FontFamily = Font.Replace("'", "", StringComparison.Ordinal).Split(", "),
                    FontSize = ".9375rem",
                    LineHeight = "1.5",
                    LetterSpacing = "normal",
                },
                Body1 = new Body1Typography { FontSize = ".9375rem", LetterSpacing = "normal" },
                Subtitle1 = new Subtitle1Typography { FontSize = ".9375rem", LetterSpacing = "normal" },
                Subtitle2 = new Subtitle2Typography { FontWeight = "550", LetterSpacing = "normal" },
                Body2 = new Body2Typography { LetterSpacing = "normal" },
                H6 = new H6Typography
                {
                    FontSize = "1.125rem",
                    FontWeight = "600",
                    LetterSpacing = "normal",
                },
                Button = new ButtonTypography
                {
                    TextTransform = "none",
                    FontWeight = "600",
                    LetterSpacing = "normal",
                },
            },
        };

    private T Fill<T>(T palette)
        where T : Palette
    {
        palette.Primary = palette.Info = Primary;
        palette.Success = Good;
        palette.Warning = Warning;
        palette.Error = Bad;
        palette.PrimaryContrastText = palette.InfoContrastText = palette.SuccessContrastText = Surface;
        palette.WarningContrastText = palette.ErrorContrastText = Surface;
        palette.Background = Page;
        palette.Surface = Surface;
        palette.TextPrimary = Text;
        palette.TextSecondary = palette.ActionDefault = Muted;
        palette.LinesDefault = palette.TableLines = palette.Divider = Line;
        palette.LinesInputs = Control;
        palette.TextDisabled = Control;
        palette.OverlayDark = "rgba(8, 12, 17, 0.6)";
        return palette;
    }
}
