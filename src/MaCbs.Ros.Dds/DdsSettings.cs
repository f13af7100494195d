using System.Globalization;
using MaCbs.Formats;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Dds;

/// <summary>How far a participant looks for others. All but the first are the values of ROS_AUTOMATIC_DISCOVERY_RANGE.</summary>
internal enum DiscoveryRange
{
    /// <summary>The loopback interface alone, which is what ROS_LOCALHOST_ONLY means up to Humble.</summary>
    Loopback,
    Off,
    Localhost,
    Subnet,
    SystemDefault,
}

/// <summary>Which ROS 2 network to join.</summary>
/// <param name="Domain">As in ROS_DOMAIN_ID.</param>
/// <param name="StaticPeers">As in ROS_STATIC_PEERS: hosts, with semicolons between them.</param>
/// <param name="CycloneUri">The user's own Cyclone DDS configuration.</param>
internal sealed record DdsSettings(int Domain, DiscoveryRange Range, string StaticPeers = "", string CycloneUri = "")
{
    private const string UseRcl = "build macbs_ros with colcon in your ROS 2, and start it with 'ros2 run' or 'ros2 launch'";

    // Above this, the domain's UDP ports would pass 65535.
    private const int MaxDomain = 232;

    private static readonly string[] OfOtherMiddleware =
    [
        "ROS_DISCOVERY_SERVER", "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE",
        "ZENOH_SESSION_CONFIG_URI", "ZENOH_CONFIG_OVERRIDE",
    ];

    /// <summary>The bytes of an id on <c>ros_discovery_info</c>, or null where that is not known.</summary>
    public int? IdSize { get; init; }

    /// <summary>Reads the variables that ROS 2 reads, by rcl's rules.</summary>
    /// <param name="warn">Told of each setting that cannot be honoured.</param>
    /// <exception cref="TransportException">ROS_DOMAIN_ID is not valid, or security is enforced.</exception>
    public static DdsSettings FromEnvironment(Action<string> warn, Func<string, string?>? variable = null)
    {
        variable ??= Environment.GetEnvironmentVariable;
        string Read(string name) => variable(name) ?? "";

        CheckSecurity(Read, warn);
        CheckMiddleware(Read, warn);
        var range = ReadRange(Read, warn);
        var isOverruled = Read("ROS_LOCALHOST_ONLY") == "1" && Distribution.HonoursLocalhostOnly(Read("ROS_DISTRO"));
        var peers = Honoured("ROS_STATIC_PEERS", !isOverruled && range is (DiscoveryRange.Localhost or DiscoveryRange.Subnet));

        // It could name other hosts.
        var uri = Honoured("CYCLONEDDS_URI", range != DiscoveryRange.Loopback);
        return new DdsSettings(ReadDomain(Read("ROS_DOMAIN_ID")), range, peers, uri) { IdSize = Distribution.IdSize(variable) };

        string Honoured(string name, bool applies)
        {
            if (!applies && Read(name) != "")
                warn($"{name} is ignored under {(isOverruled ? "ROS_LOCALHOST_ONLY=1" : $"the discovery range {range.Name()}")}");
            return applies ? Read(name) : "";
        }
    }

    /// <summary>The same domain, on the loopback interface alone.</summary>
    public DdsSettings OnLoopback() => this with { Range = DiscoveryRange.Loopback, StaticPeers = "", CycloneUri = "" };

    public override string ToString() => $"domain {Domain}" + Range switch
    {
        DiscoveryRange.Loopback => ", loopback only",
        DiscoveryRange.Localhost => ", discovery on localhost",
        DiscoveryRange.Off => ", discovery off",
        _ => "",
    };

    private static int ReadDomain(string text)
    {
        if (text == "")
            return 0;
        return int.TryParse(text, CultureInfo.InvariantCulture, out var domain) && domain is >= 0 and <= MaxDomain
            ? domain
            : throw new TransportException($"ROS_DOMAIN_ID must be a whole number from 0 to {MaxDomain}, but is '{text}'");
    }

    private static DiscoveryRange ReadRange(Func<string, string> read, Action<string> warn)
    {
        var distribution = read("ROS_DISTRO");
        if (read("ROS_LOCALHOST_ONLY") == "1")
        {
            if (Distribution.HonoursLocalhostOnly(distribution))
                return Distribution.HasDiscoveryRanges(distribution) ? DiscoveryRange.Localhost : DiscoveryRange.Loopback;
            warn($"ROS_LOCALHOST_ONLY is ignored, as by all of {distribution}; set ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST");
        }
        var text = read("ROS_AUTOMATIC_DISCOVERY_RANGE");
        DiscoveryRange? range = text switch
        {
            "" or "SUBNET" => DiscoveryRange.Subnet,
            "LOCALHOST" => DiscoveryRange.Localhost,
            "OFF" => DiscoveryRange.Off,
            "SYSTEM_DEFAULT" => DiscoveryRange.SystemDefault,
            _ => null,
        };
        if (range is null)
        {
            warn($"ROS_AUTOMATIC_DISCOVERY_RANGE must be SUBNET, LOCALHOST, OFF or SYSTEM_DEFAULT, but is {Wording.Quote(text)}; "
                + "LOCALHOST is used");
        }
        return range ?? DiscoveryRange.Localhost;
    }

    private static void CheckSecurity(Func<string, string> read, Action<string> warn)
    {
        var isEnabled = read("ROS_SECURITY_ENABLE") == "true";
        var isEnforced = read("ROS_SECURITY_STRATEGY") == "Enforce";
        if (isEnabled && isEnforced)
            throw new TransportException($"ROS_SECURITY_STRATEGY is Enforce, but this build of macbs has no security; {UseRcl}");
        if (isEnabled)
            warn($"ROS_SECURITY_ENABLE is ignored, so anyone on the network can send goals; for security, {UseRcl}");
        else if (isEnforced)
            warn("ROS_SECURITY_STRATEGY does nothing without ROS_SECURITY_ENABLE=true, so anyone on the network can send goals");
    }

    private static void CheckMiddleware(Func<string, string> read, Action<string> warn)
    {
        var middleware = read("RMW_IMPLEMENTATION");
        if (middleware is not ("" or "rmw_cyclonedds_cpp"))
        {
            var effect = middleware.Contains("zenoh") ? "no node on Zenoh is heard" : "topics work, but services do not";
            warn($"RMW_IMPLEMENTATION is {Wording.Quote(middleware)}, but this build speaks Cyclone DDS: {effect}; {UseRcl}");
        }
        foreach (var name in OfOtherMiddleware.Where(name => read(name) != ""))
            warn($"{name} is ignored, as this build speaks Cyclone DDS; {UseRcl}");
    }
}
