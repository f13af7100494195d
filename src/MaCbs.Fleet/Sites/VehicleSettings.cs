namespace MaCbs.Fleet.Sites;

/// <summary>How a robot that speaks VDA 5050 is reached, and its maker's quirks.</summary>
/// <param name="Manufacturer">As in its topics and messages.</param>
/// <param name="SerialNumber">Likewise.</param>
/// <param name="Version">Of the standard, with three numbers.</param>
internal sealed record VehicleSettings(string Manufacturer, string SerialNumber, Version Version)
{
    /// <summary>What stands before <c>/order</c>, <c>/state</c> and its other topics.</summary>
    public string Topic { get; init; } = $"{(Version.Major < 3 ? "uagv" : "vda5050")}/v{Version.Major}/{Manufacturer}/{SerialNumber}";

    public string MapId { get; init; } = "map";

    /// <summary>The most nodes that an order shows beyond its base.</summary>
    public int Horizon { get; init; } = 10;

    /// <summary>The most seconds between two of its states. Null leaves that to its factsheet, or to the standard.</summary>
    public double? StateInterval { get; init; }

    /// <summary>Whether it takes an edge's orientation as a heading on the map, and not as relative to the edge.</summary>
    public bool HasGlobalOrientation { get; init; }

    /// <summary>The optional fields and instant actions that it must not be sent, whatever its factsheet says.</summary>
    public IReadOnlyList<string> Omitted { get; init; } = [];
}
