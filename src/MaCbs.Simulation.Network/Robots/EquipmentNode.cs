using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Ros.Buildings;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using Doors = rmf_door_msgs.msg;
using Lifts = rmf_lift_msgs.msg;

namespace MaCbs.Simulation.Network.Robots;

/// <summary>A site's simulated lifts and doors, which speak as Open-RMF's adapters do.</summary>
internal sealed class EquipmentNode
{
    private const string Stranger = "somebody";
    private const double LongestStep = 0.2;
    private static readonly Qos States = Qos.Default with { Depth = 1000 };

    private readonly TimeProvider clock;
    private readonly IPublisher<Lifts.LiftState>? liftStates;
    private readonly IPublisher<Doors.DoorState>? doorStates;
    private readonly Repeater<LiftState> liftRepeater;
    private readonly Repeater<DoorState> doorRepeater;
    private readonly Dictionary<string, string> sessions = [];
    private long steppedAt;

    /// <exception cref="TransportException">The transport lacks the messages that the site needs.</exception>
    public EquipmentNode(ITransport transport, Site site, TimeProvider clock)
    {
        this.clock = clock;
        steppedAt = clock.GetTimestamp();
        Equipment = new SimulatedEquipment(site, new Mishaps(), new Random(0));
        liftRepeater = new Repeater<LiftState>(clock);
        doorRepeater = new Repeater<DoorState>(clock);
        if (site.Lifts is not [])
        {
            var requests = RmfEndpoints.LiftRequests;
            liftStates = transport.CreatePublisher<Lifts.LiftState>(RmfEndpoints.LiftStates.Name, States);
            transport.Subscribe<Lifts.LiftRequest>(requests.Name, requests.Qos with { Depth = States.Depth }, Take);
        }
        if (site.Doors is not [])
        {
            doorStates = transport.CreatePublisher<Doors.DoorState>(RmfEndpoints.DoorStates.Name, States);
            transport.Subscribe<Doors.DoorRequest>(RmfEndpoints.DoorRequests.Name, RmfEndpoints.DoorRequests.Qos, Take);
        }
    }

    /// <summary>Hears that a lift has gone from one floor to the next.</summary>
    public event Action<Lift, string, string>? Travelled;

    public SimulatedEquipment Equipment { get; }

    /// <summary>Moves them all by the time since the last call, and sends the states that are due.</summary>
    public void Step()
    {
        var seconds = Math.Min(clock.GetElapsedTime(steppedAt).TotalSeconds, LongestStep);
        steppedAt = clock.GetTimestamp();
        foreach (var door in Equipment.Doors.Values)
        {
            door.Pass(seconds);
            Tell(door);
        }
        foreach (var lift in Equipment.Lifts.Values)
        {
            var from = lift.Floor;
            lift.Pass(seconds);
            if (lift.Floor != from)
                Travelled?.Invoke(lift.Lift, from, lift.Floor);
            Tell(lift);
        }
    }

    private void Take(Doors.DoorRequest request)
    {
        var isOpen = request.RequestedMode.ToState() == DoorState.Open;
        if (!Equipment.Silent.Contains(request.DoorName))
            Equipment.Doors.GetValueOrDefault(request.DoorName)?.Take(new DoorRequest(request.DoorName, isOpen));
    }

    private void Take(Lifts.LiftRequest request)
    {
        var name = request.LiftName;
        if (Equipment.Silent.Contains(name) || !Equipment.Lifts.TryGetValue(name, out var lift))
            return;
        if (lift.State.Session == LiftSession.Ours && sessions[name] != request.SessionId)
            return;
        var ends = request.RequestType == Lifts.LiftRequest.REQUEST_END_SESSION;
        sessions[name] = request.SessionId;
        lift.Take(new LiftRequest(name, ends ? null : request.DestinationFloor));
    }

    private void Tell(SimulatedDoor door)
    {
        var name = door.Door.Name;
        if (Equipment.Silent.Contains(name) || !doorRepeater.IsDue(name, door.State))
            return;
        doorRepeater.NoteSaid(name, door.State);
        doorStates!.Publish(new Doors.DoorState
        {
            DoorTime = StandardMessages.ToTime(clock.Seconds()),
            DoorName = name,
            CurrentMode = door.State.ToMessage(),
        });
    }

    private void Tell(SimulatedLift lift)
    {
        var name = lift.Lift.Name;
        var state = lift.State;
        if (Equipment.Silent.Contains(name) || !liftRepeater.IsDue(name, state))
            return;
        liftRepeater.NoteSaid(name, state);
        var session = state.Session switch
        {
            LiftSession.Ours => sessions[name],
            LiftSession.Another => Stranger,
            _ => "",
        };
        var message = state.ToMessage(lift.Lift, session);
        message.LiftTime = StandardMessages.ToTime(clock.Seconds());
        liftStates!.Publish(message);
    }
}
