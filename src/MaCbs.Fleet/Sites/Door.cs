namespace MaCbs.Fleet.Sites;

/// <summary>A door that opens when it is asked to.</summary>
/// <param name="Name">Unique on its site.</param>
/// <param name="Line">From one of its posts to the other.</param>
internal sealed record Door(string Name, Segment Line)
{
    public string Floor { get; init; } = "";

    /// <summary>To open, or to close.</summary>
    public double Seconds { get; init; } = 3;

    /// <summary>The door that must be shut while this one is open, or null. That one names this one too.</summary>
    public string? Airlock { get; init; }

    /// <summary>The name by which it is among the closed zones, while it does not open.</summary>
    public string ZoneName => $"\0{Name}";
}
