using System.Globalization;
using System.Text.RegularExpressions;

namespace MaCbs.Ros.Dds;

/// <summary>What differs between the distributions of ROS 2.</summary>
internal static partial class Distribution
{
    /// <summary>The bytes of rmw_dds_common/Gid: as the sourced ROS 2 defines it, else by ROS_DISTRO, else null.</summary>
    /// <remarks>Never guess. One sample of the wrong size breaks <c>ros2 node list</c> for everyone on the network.</remarks>
    public static int? IdSize(Func<string, string?> variable)
    {
        var definition = (variable("AMENT_PREFIX_PATH") ?? "").Split(':', StringSplitOptions.RemoveEmptyEntries)
            .Select(prefix => Path.Join(prefix, "share/rmw_dds_common/msg/Gid.msg"))
            .FirstOrDefault(File.Exists);
        return definition is not null ? ReadIdSize(definition) : variable("ROS_DISTRO") switch
        {
            "foxy" or "galactic" or "humble" => 24,
            "iron" or "jazzy" or "kilted" or "lyrical" or "rolling" => 16,
            _ => null,
        };
    }

    /// <summary>Whether rcl reads ROS_AUTOMATIC_DISCOVERY_RANGE. With no ROS 2 sourced, Humble's rules apply.</summary>
    public static bool HasDiscoveryRanges(string name) => name is not ("" or "foxy" or "galactic" or "humble");

    /// <summary>Kilted dropped ROS_LOCALHOST_ONLY. A name that is not known gets the safer answer.</summary>
    public static bool HonoursLocalhostOnly(string name) => name is not ("kilted" or "lyrical" or "rolling");

    private static int? ReadIdSize(string path)
    {
        try
        {
            var fields = string.Join('\n', File.ReadLines(path).Select(line => line.Split('#')[0])).Trim();
            return IdField().Match(fields) is { Success: true } match ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"^(?:char|byte|uint8)\[(16|24)\]\s+data$")]
    private static partial Regex IdField();
}
