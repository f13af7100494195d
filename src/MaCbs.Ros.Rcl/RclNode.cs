using MaCbs.Ros.Messages;
using MaCbs.Ros.Transport;
using ROS2;
using static MaCbs.Ros.Rcl.Shim;

namespace MaCbs.Ros.Rcl;

/// <summary>An rcl node and all that it has open. The nodes of a process share one context, which the last one ends.</summary>
internal sealed unsafe class RclNode : IDisposable
{
    // rcl's functions that open and close things are not safe for several threads.
    private static readonly Lock Gate = new();
    private static nint context;
    private static int nodes;

    private readonly HashSet<Entity> entities = [];

    /// <exception cref="TransportException">ROS 2 is not sourced, or rcl refuses.</exception>
    public RclNode(NodeNames names, bool loopbackOnly, ThrottledLog log)
    {
        Log = log;
        lock (Gate)
        {
            if (context == 0)
            {
                Load();
                RclStart.PrepareEnvironment(loopbackOnly);
                var arguments = RclStart.Arguments(names);
                context = Check(macbs_open_context(arguments.Length, arguments), "start");
            }
            Handle = Check(macbs_open_node(context, names.Name, names.Namespace), $"create the node {names.FullName}");
            nodes++;
        }
        Buffer = Check(macbs_open_buffer(), "allocate a buffer");
    }

    public nint Handle { get; private set; }

    /// <summary>Where a take leaves its sample.</summary>
    public nint Buffer { get; }

    public ThrottledLog Log { get; }

    /// <param name="name">Of the topic or the service.</param>
    /// <param name="open">Gets the node.</param>
    /// <param name="close">Gets the entity and the node.</param>
    public Entity Open(string name, Func<nint, nint> open, Action<nint, nint> close)
    {
        lock (Gate)
        {
            var entity = new Entity(name, Check(open(Handle), $"open {name}"), Close);
            entities.Add(entity);
            return entity;
        }

        void Close(Entity entity, nint handle)
        {
            lock (Gate)
            {
                close(handle, Handle);
                entities.Remove(entity);
            }
        }
    }

    /// <summary>Warns if a call of the shim has failed, and passes its result on.</summary>
    public int Note(int result, Entity entity, string outcome)
    {
        if (result < 0)
            Log.Warn(entity.Name, $"{outcome}: {TakeError()}");
        return result;
    }

    /// <summary>The sample that was taken last. Null, with a warning, if it is malformed.</summary>
    public T? Decode<T>(Entity source) where T : IRosMessage, new()
    {
        try
        {
            var bytes = macbs_bytes_of(Buffer, out var length);
            return new CdrReader(new ReadOnlySpan<byte>(bytes, (int)Math.Min(length, int.MaxValue))).Message<T>();
        }
        catch (InvalidDataException fault)
        {
            Log.Warn(source.Name, $"dropped a sample: {fault.Message}");
            return default;
        }
    }

    public void Dispose()
    {
        if (Handle == 0)
            return;
        foreach (var entity in entities.ToList())
            entity.Dispose();
        macbs_close_buffer(Buffer);
        lock (Gate)
        {
            macbs_close_node(Handle);
            Handle = 0;
            nodes--;
            if (nodes > 0)
                return;
            macbs_close_context(context);
            context = 0;
        }
    }
}

/// <summary>A publisher, a subscription, a service or a client. Disposing of it again does nothing.</summary>
internal sealed class Entity(string name, nint handle, Action<Entity, nint> close) : IDisposable
{
    /// <summary>Raised before it closes.</summary>
    public event Action? Closing;

    public string Name => name;

    /// <summary>0 once it is closed.</summary>
    public nint Handle { get; private set; } = handle;

    public bool IsOpen => Handle != 0;

    public void Dispose()
    {
        if (!IsOpen)
            return;
        Closing?.Invoke();
        close(this, Handle);
        Handle = 0;
    }
}
