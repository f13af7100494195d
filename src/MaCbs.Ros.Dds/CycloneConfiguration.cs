using System.Net.NetworkInformation;
using System.Security;
using MaCbs.Ros.Messages;

namespace MaCbs.Ros.Dds;

/// <summary>The XML that makes Cyclone DDS discover others as rmw_cyclonedds would.</summary>
internal static class CycloneConfiguration
{
    private const string NoMulticast = "<AllowMulticast>false</AllowMulticast>";

    // Where it can, ROS 2's own nodes take ports at random and are found by multicast alone.
    private static bool LoopbackCanMulticast => NetworkInterface.GetAllNetworkInterfaces()
        .Any(each => each is { NetworkInterfaceType: NetworkInterfaceType.Loopback, SupportsMulticast: true });

    /// <param name="hasInterfaces">Whether the library is 0.9 or later, and so has the element of that name.</param>
    public static string Of(DdsSettings settings, bool hasInterfaces)
    {
        var peers = settings.StaticPeers.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var (general, discovery) = settings.Range switch
        {
            DiscoveryRange.Loopback => (OnLoopback(hasInterfaces), ByPort(settings.Domain, ["127.0.0.1"])),
            DiscoveryRange.Localhost => (NoMulticast, ByPort(settings.Domain, ["localhost", .. peers])),
            DiscoveryRange.Off => (NoMulticast, $"<ParticipantIndex>none</ParticipantIndex><Tag>off_{Environment.ProcessId}</Tag>"),
            _ => ("", peers.Length > 0 ? ByPort(settings.Domain, peers) : ""),
        };
        var ours = $"<CycloneDDS><Domain><General>{general}</General><Discovery>{discovery}</Discovery>"
            + $"<Internal><MaxSampleSize>{CdrReader.MaxSampleBytes} B</MaxSampleSize></Internal></Domain></CycloneDDS>";
        return settings.CycloneUri == "" ? ours : $"{ours},{settings.CycloneUri}";
    }

    private static string OnLoopback(bool hasInterfaces)
    {
        var network = hasInterfaces
            ? "<Interfaces><NetworkInterface address=\"127.0.0.1\"/></Interfaces>"
            : "<NetworkInterfaceAddress>127.0.0.1</NetworkInterfaceAddress>";
        return network + (LoopbackCanMulticast ? "<AllowMulticast>spdp</AllowMulticast>" : NoMulticast);
    }

    /// <summary>Without multicast, a process finds the others by trying the port of each participant index on each host.</summary>
    private static string ByPort(int domain, string[] hosts)
    {
        // A domain has 250 ports from 7400 + 250 * domain. Each participant takes two, after the first ten.
        var lastIndex = Math.Min(119, (ushort.MaxValue - 7411 - (250 * domain)) / 2);
        var peers = string.Concat(hosts.Select(host => $"<Peer address=\"{SecurityElement.Escape(host)}\"/>"));
        return $"<ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>{lastIndex}</MaxAutoParticipantIndex>"
            + $"<Peers>{peers}</Peers>";
    }
}
