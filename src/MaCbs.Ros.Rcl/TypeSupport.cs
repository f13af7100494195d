using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Rcl;

/// <summary>Finds a type's support by its name, in the C libraries that every interface package installs.</summary>
/// <remarks>Each member throws <see cref="TransportException"/> where the package or the type is missing.</remarks>
internal static unsafe class TypeSupport
{
    public static NativeType OfMessage<T>() where T : IRosMessage, new()
    {
        var type = new T().Schema.Name;
        var symbol = type.Replace("/", "__");
        return new NativeType(
            Handle("message", type),
            Export(type, "rosidl_generator_c", $"{symbol}__create"),
            Export(type, "rosidl_generator_c", $"{symbol}__destroy"));
    }

    public static nint OfService<TRequest>() where TRequest : IRosMessage, new() =>
        Handle("service", new TRequest().Schema.Name[..^"_Request".Length]);

    private static nint Handle(string kind, string type)
    {
        var symbol = $"rosidl_typesupport_c__get_{kind}_type_support_handle__{type.Replace("/", "__")}";
        return ((delegate* unmanaged<nint>)Export(type, "rosidl_typesupport_c", symbol))();
    }

    private static nint Export(string type, string generator, string symbol)
    {
        var package = type.Split('/')[0];
        if (!NativeLibrary.TryLoad($"lib{package}__{generator}.so", out var library))
            throw new TransportException($"the ROS 2 package {package} was not found; install it, and source its setup.bash");
        return NativeLibrary.TryGetExport(library, symbol, out var address)
            ? address
            : throw new TransportException($"the installed {package} has no {type}; build or update it");
    }
}
