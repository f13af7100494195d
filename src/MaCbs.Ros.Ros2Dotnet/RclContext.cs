using MaCbs.Ros.Rcl;
using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Ros2Dotnet;

/// <summary>The one rcl context of the process. The first node starts it and the last one ends it.</summary>
internal static class RclContext
{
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
                    Start(names, loopbackOnly);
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

    private static void Start(NodeNames names, bool loopbackOnly)
    {
        Shim.Load();
        RclStart.PrepareEnvironment(loopbackOnly);
        Internals.Init(RclStart.Arguments(names));
    }
}
