using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Rcl;

/// <summary>Asks rcl who else is on the network.</summary>
internal static unsafe class RclGraph
{
    /// <param name="node">An <c>rcl_node_t</c>.</param>
    /// <param name="type">As ROS writes it, such as <c>nav_msgs/msg/Path</c>.</param>
    public static List<GraphEndpoint> FindEndpoints(nint node, string type)
    {
        List<GraphEndpoint> found = [];
        using var handle = new GCHandle<List<GraphEndpoint>>(found);
        if (Shim.macbs_visit_endpoints(node, type, &Add, GCHandle<List<GraphEndpoint>>.ToIntPtr(handle)) < 0)
            _ = Shim.TakeError();
        return found;
    }

    [UnmanagedCallersOnly]
    private static void Add(nint list, nint topic, int isPublisher, int isReliable, int isLatched)
    {
        var name = Marshal.PtrToStringUTF8(topic) ?? "";
        var endpoint = new GraphEndpoint(name, isPublisher != 0, isReliable != 0, isLatched != 0);
        GCHandle<List<GraphEndpoint>>.FromIntPtr(list).Target.Add(endpoint);
    }
}
