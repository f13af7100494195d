using System.Globalization;
using System.Net.NetworkInformation;
using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Dds;

/// <summary>Which ROS 2 network to join.</summary>
/// <param name="Domain">As in ROS_DOMAIN_ID.</param>
/// <param name="LoopbackOnly">Talks to this machine alone.</param>
/// <param name="CycloneUri">The user's own Cyclone DDS configuration. It could name other hosts, so it is left out on loopback.</param>
internal sealed record DdsSettings(int Domain, bool LoopbackOnly, string? CycloneUri = null)
{
    // Above this, the domain's UDP ports would pass 65535.
    private const int MaxDomain = 232;

    // Without multicast, a process finds the others by trying the port of each participant index.
    private const string Loopback = """
        <General><Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces><AllowMulticast>{1}</AllowMulticast></General>
        <Discovery>
          <ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>{0}</MaxAutoParticipantIndex>
          <Peers><Peer address="127.0.0.1"/></Peers>
        </Discovery>
        """;

    /// <summary>The bytes of an id on <c>ros_discovery_info</c>, or null where that is not known.</summary>
    public int? IdSize { get; init; }

    /// <summary>The configuration to create the domain with.</summary>
    public string Configuration
    {
        get
        {
            // A domain has 250 ports from 7400 + 250 * domain. Each participant takes two, after the first ten.
            var lastIndex = Math.Min(119, (ushort.MaxValue - 7411 - (250 * Domain)) / 2);
            var network = LoopbackOnly ? Loopback.Replace("{0}", $"{lastIndex}").Replace("{1}", LoopbackCanMulticast ? "spdp" : "false") : "";
            var ours = $"<CycloneDDS><Domain>{network}<Internal><MaxSampleSize>{CdrReader.MaxSampleBytes} B</MaxSampleSize></Internal></Domain></CycloneDDS>";
            return LoopbackOnly || string.IsNullOrEmpty(CycloneUri) ? ours : $"{ours},{CycloneUri}";
        }
    }

    // Where it can, ROS 2's own nodes take ports at random and are found by multicast alone.
    private static bool LoopbackCanMulticast => NetworkInterface.GetAllNetworkInterfaces()
        .Any(each => each is { NetworkInterfaceType: NetworkInterfaceType.Loopback, SupportsMulticast: true });

    /// <summary>Reads the variables that ROS 2 reads.</summary>
    /// <exception cref="TransportException">ROS_DOMAIN_ID is not valid.</exception>
    public static DdsSettings FromEnvironment(Func<string, string?>? variable = null)
    {
        variable ??= Environment.GetEnvironmentVariable;
        var domain = 0;
        if (variable("ROS_DOMAIN_ID") is { Length: > 0 } text
            && !(int.TryParse(text, CultureInfo.InvariantCulture, out domain) && domain is >= 0 and <= MaxDomain))
        {
            throw new TransportException($"ROS_DOMAIN_ID must be a whole number from 0 to {MaxDomain}, but is '{text}'");
        }
        var loopbackOnly = variable("ROS_LOCALHOST_ONLY") == "1" || variable("ROS_AUTOMATIC_DISCOVERY_RANGE") is "LOCALHOST" or "OFF";
        return new DdsSettings(domain, loopbackOnly, variable("CYCLONEDDS_URI")) { IdSize = Distribution.IdSize(variable) };
    }

    public override string ToString() =>
        $"domain {Domain}" + (!LoopbackOnly ? "" : string.IsNullOrEmpty(CycloneUri) ? ", loopback only" : ", loopback only, CYCLONEDDS_URI ignored");
}
