using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using Serilog;
using Interfaces = rcl_interfaces.msg;

namespace MaCbs.Ros.NodeServices;

/// <summary>A node's parameters as the ROS 2 tools see them: the six services and <c>/parameter_events</c>.</summary>
internal sealed class ParameterServices
{
    private readonly IPublisher<Interfaces.ParameterEvent> events;
    private readonly string node;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private readonly IReadOnlyList<Parameter> declared;
    private readonly bool isFixed;

    /// <param name="fixedOnes">All that a node has which reads them only at its start. Null is the planner's.</param>
    public ParameterServices(
        ITransport transport, ParameterSet initial, TimeProvider time, ILogger log,
        IReadOnlyList<Parameter>? fixedOnes = null)
    {
        declared = fixedOnes ?? PlannerParameters.All;
        isFixed = fixedOnes is not null;
        (Current, node, this.time, this.log) = (initial, transport.Names.FullName, time, log);
        events = StandardEndpoints.ParameterEvents.Advertise(transport);
        // No name has a dot, so every depth lists the same, and a prefix can only be a whole name.
        StandardEndpoints.List.Serve(transport, request => new()
        {
            Result = { Names = [.. declared.Select(each => each.Name).Where(name => request.Prefixes is [] || request.Prefixes.Contains(name))] },
        });
        StandardEndpoints.Get.Serve(transport, request => new() { Values = request.Names.ConvertAll(ValueOf) });
        StandardEndpoints.GetTypes.Serve(transport, request => new() { Types = request.Names.ConvertAll(name => ValueOf(name).Type) });
        StandardEndpoints.Describe.Serve(transport, request => new()
        {
            Descriptors = request.Names.ConvertAll(Describe),
        });
        StandardEndpoints.Set.Serve(transport, request => new() { Results = request.Parameters.ConvertAll(change => Set([change])) });
        StandardEndpoints.SetAtomically.Serve(transport, request => new() { Result = Set(request.Parameters) });
        events.Publish(new() { Stamp = Now, Node = node, NewParameters = Named(declared) });
    }

    public ParameterSet Current { get; private set; }

    private builtin_interfaces.msg.Time Now => time.GetUtcNow().ToHeader("").Stamp;

    private Parameter? Find(string name) => declared.FirstOrDefault(parameter => parameter.Name == name);

    private Interfaces.ParameterValue ValueOf(string name) =>
        Find(name) is { } known ? Current[known].ToMessage() : new();

    private Interfaces.ParameterDescriptor Describe(string name)
    {
        if (Find(name) is not { } known)
            return new() { Name = name };
        var descriptor = known.ToDescriptor(Current[known]);
        descriptor.ReadOnly |= isFixed;
        return descriptor;
    }

    /// <summary>Why a node whose parameters are fixed cannot take a value, or null if it has that already.</summary>
    private string? FixedFault(Interfaces.Parameter change)
    {
        if (Find(change.Name) is not { } known)
            return $"{node} has no parameter {Wording.Quote(change.Name)}";
        var isSame = known.Accept(change.Value.ToValue()) == Current[known];
        return isSame ? null : $"{known.Name} is read-only; set it when the node starts";
    }

    private Interfaces.SetParametersResult Refuse(string reason)
    {
        log.Warning("parameter refused: {Reason:l}", reason);
        return new() { Reason = reason };
    }

    private List<Interfaces.Parameter> Named(IEnumerable<Parameter> parameters) =>
        [.. parameters.Select(parameter => new Interfaces.Parameter { Name = parameter.Name, Value = Current[parameter].ToMessage() })];

    private Interfaces.SetParametersResult Set(List<Interfaces.Parameter> changes)
    {
        if (isFixed && changes.Select(FixedFault).FirstOrDefault(each => each is not null) is { } fault)
            return Refuse(fault);
        if (!Current.TrySetAll(changes.Select(change => (change.Name, change.Value.ToValue())), out var next, out var reason))
            return Refuse(reason);
        var changed = PlannerParameters.All.Where(parameter => next[parameter] != Current[parameter]).ToList();
        Current = next;
        changed.ForEach(parameter => log.Information("{Name:l} is now {Value:l}", parameter.Name, next[parameter].ToString()));
        if (changed.Count > 0)
            events.Publish(new() { Stamp = Now, Node = node, ChangedParameters = Named(changed) });
        return new() { Successful = true };
    }
}
