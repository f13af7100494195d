using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Rcl;

/// <summary>The one rcl context of the process. The first node starts it and the last one ends it.</summary>
internal static partial class RclContext
{
    // On loopback Cyclone DDS otherwise has room for only ten processes.
    private const string ManyProcesses =
        "<CycloneDDS><Domain><Discovery><MaxAutoParticipantIndex>60</MaxAutoParticipantIndex></Discovery></Domain></CycloneDDS>";

    private static readonly Lock Gate = new();
    private static int nodes;

    /// <exception cref="TransportException">ROS 2 is not sourced, or rcl refuses.</exception>
    public static Node CreateNode(NodeNames names, bool loopbackOnly)
    {
        lock (Gate)
        {
            try
            {
                if (nodes == 0)
                    Start(loopbackOnly);
                var node = RCLdotnet.CreateNode(names.Name, names.Namespace);
                nodes++;
                return node;
            }
            catch (Exception fault) when (fault.GetBaseException() is ROS2.Utils.UnsatisfiedLinkError missing)
            {
                throw new TransportException($"ros2_dotnet could not load {missing.Message}; source the workspace's install/setup.bash");
            }
            catch (Exception fault) when (Internals.IsRclError(fault))
            {
                throw new TransportException($"ros2_dotnet could not start the node: {fault.Message}");
            }
        }
    }

    /// <summary>Close all that the node made first, or rcl aborts the process.</summary>
    public static void CloseNode(Node node)
    {
        lock (Gate)
        {
            Internals.Close(node);
            if (--nodes == 0)
                RCLdotnet.Shutdown();
        }
    }

    private static void Start(bool loopbackOnly)
    {
        // .NET keeps its own copy of the environment, which rcl does not see.
        if (loopbackOnly)
            _ = setenv("ROS_LOCALHOST_ONLY", "1", overwrite: 1);
        if (loopbackOnly || Environment.GetEnvironmentVariable("ROS_LOCALHOST_ONLY") == "1")
            _ = setenv("CYCLONEDDS_URI", ManyProcesses, overwrite: 0);

        // Names reach rcl already remapped, and parameters are ours to read. That leaves it only the security enclave.
        var enclave = Environment.GetCommandLineArgs().SkipWhile(word => word is not ("-e" or "--enclave")).Take(2);
        Internals.Init(["macbs", "--ros-args", .. enclave]);
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int setenv(string name, string value, int overwrite);
}
