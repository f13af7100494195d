using MaCbs.Ros.Transport;
using Serilog;

namespace MaCbs.Cli;

/// <summary>Opens the transport that this program was built with. The two have different message classes, so a build has only one.</summary>
internal static class Transports
{
    /// <param name="names">The node's.</param>
    /// <param name="log">For faults on the wire.</param>
    /// <param name="loopbackOnly">Stays on this machine, whatever the environment says.</param>
    /// <exception cref="TransportException">ROS 2 cannot be reached.</exception>
    public static ITransport Open(NodeNames names, ILogger log, bool loopbackOnly = false)
    {
#if ROS2_DOTNET
        return new Ros.Rcl.RclTransport(names, loopbackOnly, log);
#else
        var settings = Ros.Dds.DdsSettings.FromEnvironment();
        return new Ros.Dds.DdsTransport(names, loopbackOnly ? settings with { LoopbackOnly = true } : settings, log);
#endif
    }
}
