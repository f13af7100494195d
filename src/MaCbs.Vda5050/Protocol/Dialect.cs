namespace MaCbs.Vda5050.Protocol;

/// <summary>The names of fields in one version of the standard. The rest of the code uses those of 2.1.</summary>
internal sealed class Dialect(Version version)
{
    private static readonly Dictionary<string, string> RenamedIn3 = new()
    {
        ["agvActions"] = "mobileRobotActions",
        ["agvGeometry"] = "mobileRobotGeometry",
        ["agvPosition"] = "mobileRobotPosition",
        ["batteryCharge"] = "stateOfCharge",
        ["batteryState"] = "powerSupply",
        ["eStop"] = "activeEmergencyStop",
        ["idLen"] = "maximumIdLength",
        ["initPosition"] = "initializePosition",
        ["maxArrayLens"] = "maximumArrayLengths",
        ["maxSpeed"] = "maximumSpeed",
        ["maxStringLens"] = "maximumStringLengths",
        ["minOrderInterval"] = "minimumOrderInterval",
        ["minStateInterval"] = "minimumStateInterval",
        ["msgLen"] = "maximumMessageLength",
        ["polygonPoints"] = "vertices",
        ["positionInitialized"] = "localized",
        ["resultDescription"] = "actionResult",
    };

    public bool Is3 => version.Major == 3;

    /// <summary>The text of 2.0 and its schemas disagree on the name of the list of instant actions.</summary>
    public bool HasTwoSpellings => version is { Major: 2, Minor: 0 };

    public string this[string name] => Is3 ? RenamedIn3.GetValueOrDefault(name, name) : name;
}
