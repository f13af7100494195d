using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Rcl;

/// <summary>What rcl is started with.</summary>
internal static partial class RclStart
{
    // Without multicast, Cyclone DDS otherwise has room for few processes.
    private const string CycloneOnLoopback = "<Discovery><MaxAutoParticipantIndex>119</MaxAutoParticipantIndex></Discovery>";
    private const string LoopbackInterface = "<General><Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces></General>";

    private static readonly string[] RoutesOffTheMachine =
    [
        "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE",
    ];

    /// <summary>Names reach rcl already remapped, and parameters are ours to read. That leaves it only the enclave.</summary>
    public static string[] Arguments(NodeNames names) =>
        names.Enclave is { } enclave ? ["macbs", "--ros-args", "--enclave", enclave] : ["macbs"];

    /// <summary>Sets the variables that rcl reads. .NET keeps its own copy of them, which rcl does not see.</summary>
    public static void PrepareEnvironment(bool loopbackOnly)
    {
        var hasRanges = Shim.macbs_has_discovery_ranges() != 0;
        if (!loopbackOnly)
        {
            if (!hasRanges && Environment.GetEnvironmentVariable("ROS_LOCALHOST_ONLY") == "1")
                _ = setenv("CYCLONEDDS_URI", CycloneOnLoopback, overwrite: 0);
            return;
        }
        foreach (var variable in RoutesOffTheMachine)
            _ = unsetenv(variable);
        _ = hasRanges
            ? setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST", overwrite: 1)
            : setenv("ROS_LOCALHOST_ONLY", "1", overwrite: 1);
        _ = setenv("CYCLONEDDS_URI", (hasRanges ? LoopbackInterface : "") + CycloneOnLoopback, overwrite: 1);
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int setenv(string name, string value, int overwrite);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int unsetenv(string name);
}
