namespace MaCbs.Formats.Maps;

/// <summary>map_server's <c>mode</c>.</summary>
internal enum MapMode
{
    Trinary,
    Scale,
    Raw,
}

/// <summary>How a map's shades become occupancy values, by the rules of Nav2's map_server.</summary>
internal sealed record Shading(MapMode Mode, bool Negate, double FreeThreshold, double OccupiedThreshold)
{
    public const sbyte Unknown = -1;
    public const sbyte Free = 0;
    public const sbyte Occupied = 100;

    /// <summary>The shade in which map savers draw unexplored space.</summary>
    public byte UnexploredGrey => Negate ? (byte)(255 - 205) : (byte)205;

    /// <summary>Whether that shade is unknown whatever the thresholds say.</summary>
    public bool KeepsGreyUnknown { get; init; }

    public sbyte ValueOf(int shade)
    {
        if (KeepsGreyUnknown && shade == UnexploredGrey)
            return Unknown;
        if (Mode == MapMode.Raw)
            return shade <= Occupied ? (sbyte)shade : Unknown;
        var occupancy = Negate ? shade / 255.0 : 1 - (shade / 255.0);
        return occupancy >= OccupiedThreshold ? Occupied
            : occupancy <= FreeThreshold ? Free
            : Mode == MapMode.Trinary ? Unknown
            : (sbyte)Math.Round(Occupied * (occupancy - FreeThreshold) / (OccupiedThreshold - FreeThreshold));
    }

    /// <summary>The grid's values, bottom row first.</summary>
    public sbyte[] CellsOf(GreyImage image)
    {
        var values = Enumerable.Range(0, 256).Select(ValueOf).ToArray();
        var (shades, translucent) = (image.Shades, image.Translucent);
        var cells = new sbyte[shades.Length];
        for (int row = image.Height - 1, pixel = 0; row >= 0; row--)
        {
            foreach (ref var cell in cells.AsSpan(row * image.Width, image.Width))
            {
                cell = translucent?[pixel] == true ? Unknown : values[shades[pixel]];
                pixel++;
            }
        }
        return cells;
    }
}
