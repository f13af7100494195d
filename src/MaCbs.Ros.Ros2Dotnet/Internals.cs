using System.Reflection;
using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Ros2Dotnet;

/// <summary>All that we use of ros2_dotnet beyond its public API, which can neither defer a reply, close anything nor choose rcl's arguments.</summary>
internal static class Internals
{
    private const BindingFlags Hidden = BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;

    /// <summary>Starts rcl with these arguments, where <see cref="RCLdotnet.Init"/> would give it those of the process.</summary>
    public static void Init(string[] arguments)
    {
        var init = typeof(RCLdotnet).Assembly.GetType("ROS2.RCLdotnetDelegates")?.GetField("native_rcl_init", Hidden)?.GetValue(null) as Delegate;
        var result = (init ?? throw Missing("native_rcl_init")).DynamicInvoke(arguments.Length, arguments);
        Call(typeof(RCLdotnet).Assembly.GetType("ROS2.RCLExceptionHelper"), "CheckReturnValue", result, "rcl_init() failed.");
    }

    /// <summary>Somewhere to keep who asked, from <see cref="TakeRequest"/> until <see cref="SendResponse"/>.</summary>
    public static SafeHandle CreateRequestId() => (SafeHandle)Call(typeof(RCLdotnet), nameof(CreateRequestId))!;

    public static bool TakeRequest(Service service, SafeHandle id, IRosMessage request) =>
        (bool)Call(typeof(RCLdotnet), nameof(TakeRequest), service, id, request)!;

    public static void SendResponse(Service service, SafeHandle id, IRosMessage response) =>
        Call(typeof(RCLdotnet), nameof(SendResponse), service, id, response);

    /// <summary>Ends a node, or something that a node made.</summary>
    public static void Close(object entity) => HandleOf(entity).Dispose();

    /// <summary>The address of rcl's own structure.</summary>
    public static SafeHandle HandleOf(object entity) =>
        entity.GetType().GetProperty("Handle", Hidden)?.GetValue(entity) as SafeHandle ?? throw Missing("Handle");

    /// <summary>Whether ros2_dotnet threw this for an error of rcl, for which it has no type of its own.</summary>
    public static bool IsRclError(Exception fault) => fault.GetType() == typeof(Exception);

    private static object? Call(Type? type, string name, params object?[] arguments)
    {
        var method = type?.GetMethod(name, Hidden | BindingFlags.Public) ?? throw Missing(name);
        return method.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    private static TransportException Missing(string member) =>
        new($"this version of ros2_dotnet has no {member}; build macbs_ros with --cmake-args -DMACBS_TRANSPORT=rcl");
}
