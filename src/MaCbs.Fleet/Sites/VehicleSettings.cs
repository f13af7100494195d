namespace MaCbs.Fleet.Sites;

/// <summary>The software on a vehicle, where it departs from the standard or from the others.</summary>
internal enum VehicleProfile
{
    Standard,
    Vda5050Lib,
    LibVda5050pp,
    InOrbit,
    Isaac,
}

/// <summary>How a robot that speaks VDA 5050 is reached, and its maker's quirks.</summary>
/// <param name="Manufacturer">As in its topics and messages.</param>
/// <param name="SerialNumber">Likewise.</param>
/// <param name="Version">Of the standard, with three numbers.</param>
internal sealed record VehicleSettings(
    string Manufacturer, string SerialNumber, Version Version, VehicleProfile Profile = VehicleProfile.Standard)
{
    public const string DefaultMapId = "map";

    /// <summary>What stands before <c>/order</c>, <c>/state</c> and its other topics.</summary>
    public string Topic { get; init; } = Profile == VehicleProfile.InOrbit
        ? $"uagv/v1/{Manufacturer}/{SerialNumber}"
        : $"{(Version.Major < 3 ? "uagv" : "vda5050")}/v{Version.Major}/{Manufacturer}/{SerialNumber}";

    public string MapId { get; init; } = DefaultMapId;

    /// <summary>The most nodes that an order shows beyond its base.</summary>
    public int Horizon { get; init; } = 10;

    /// <summary>InOrbit's connector refuses the update that follows a horizon, and Isaac's client drives one.</summary>
    public bool TakesHorizon => Profile is not (VehicleProfile.InOrbit or VehicleProfile.Isaac);

    /// <summary>The most seconds between two of its states. Null leaves that to its factsheet, or to the standard.</summary>
    public double? StateInterval { get; init; }

    /// <summary>Whether it takes an edge's orientation as a heading on the map, and not as relative to the edge.</summary>
    public bool HasGlobalOrientation { get; init; }

    /// <summary>Whether it drives an edge's NURBS trajectory. Null leaves that to its factsheet.</summary>
    public bool? TakesTrajectories { get; init; }

    /// <summary>The optional fields and instant actions that it must not be sent, whatever its factsheet says.</summary>
    public IReadOnlyList<string> Omitted { get; init; } = [];
}
