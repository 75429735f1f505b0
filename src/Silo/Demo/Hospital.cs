namespace RevisionGrid.Silo.Demo;

internal enum Trait
{
    Ordinary,
    Right,
    Miscalibrated,
    Creeping,
    LabChange,
    IllServedGroup,
    NewlyJoined,
}

/// <summary>An invented hospital.</summary>
/// <param name="Level">How far its true log-odds lie above the models' scores, apart from its trait.</param>
internal sealed record Hospital(string Name, Trait Trait, double CasesPerDay, double Level = 0)
{
    public static readonly Hospital Right = new("Alder Vale General", Trait.Right, 5);
    public static readonly Hospital Miscalibrated = new("Birchmoor Infirmary", Trait.Miscalibrated, 5);
    public static readonly Hospital Creeping = new("Cedarholme University", Trait.Creeping, 6);
    public static readonly Hospital LabChange = new("Dunmere Royal", Trait.LabChange, 7);
    public static readonly Hospital IllServedGroup = new("Elmsworth Community", Trait.IllServedGroup, 5);
    public static readonly Hospital NewlyJoined = new("Fernwick District", Trait.NewlyJoined, 2, 0.1);

    public static readonly Hospital[] All =
    [
        Right,
        Miscalibrated,
        Creeping,
        LabChange,
        IllServedGroup,
        NewlyJoined,
        new("Glenmarrow General", Trait.Ordinary, 3, 0.15),
        new("Harbour Reach", Trait.Ordinary, 3, 0.05),
        new("Ivelstone County", Trait.Ordinary, 2.5, -0.15),
        new("Juniper Cross", Trait.Ordinary, 3, -0.1),
        new("Kestrel Park", Trait.Ordinary, 2.5, 0.2),
        new("Larchmere Memorial", Trait.Ordinary, 2.5, -0.05),
    ];
}
