using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;
using RmfRequest = rmf_lift_msgs.msg.LiftRequest;

namespace MaCbs.Ros.Buildings;

/// <summary>The planner's end of Open-RMF's lift topics.</summary>
/// <remarks>
/// Each lift has publishers of its own that keep one request, so that a late subscriber is never played an old one.
/// </remarks>
internal sealed class RmfLifts : IEquipmentTopics
{
    private const int MostFloorsNamed = 10;

    private readonly Equipment equipment;
    private readonly StatusPublisher status;
    private readonly RequestTopics<RmfRequest> topics;
    private readonly Repeater<LiftRequest> repeater;
    private readonly Dictionary<string, LiftState> states = [];

    // The node's name outlasts a restart, so the next planner has the sessions of this one.
    private readonly string session;

    /// <param name="time">The machine's.</param>
    /// <exception cref="TransportException">The transport lacks the messages.</exception>
    public RmfLifts(ITransport transport, Equipment equipment, StatusPublisher status, TimeProvider time)
    {
        this.equipment = equipment;
        this.status = status;
        session = transport.Names.FullName;
        repeater = new Repeater<LiftRequest>(time);
        topics = new(transport, RmfEndpoints.AdapterLiftRequests, RmfEndpoints.LiftRequests, time);
        RmfEndpoints.LiftStates.Subscribe(transport, Receive);
    }

    public void Send(double now)
    {
        var names = equipment.Lifts.Select(keeper => keeper.Lift.Name).ToList();
        names.ForEach(topics.Open);
        topics.Look();
        var dropped = repeater.KeepOnly(names);
        foreach (var lift in dropped)
        {
            Send(new LiftRequest(lift, null), now);
            status.Clear(SubjectOf(lift));
        }
        foreach (var request in equipment.LiftRequests.Where(request => repeater.IsDue(request.Lift, request)))
        {
            Send(request, now);
            repeater.NoteSaid(request.Lift, request);
        }
    }

    public void LetGo(double now)
    {
        foreach (var keeper in equipment.Lifts.Where(keeper => keeper is { Floor: not null, IsOccupied: false }))
            Send(new LiftRequest(keeper.Lift.Name, null), now);
    }

    private static string SubjectOf(string lift) => $"stops of {lift}";

    private void Send(LiftRequest request, double now)
    {
        // Open-RMF's simulated lift wants a floor in every request, and obeys any session.
        if (!states.TryGetValue(request.Lift, out var state))
            return;
        var ends = request.Floor is null;
        var message = new RmfRequest
        {
            LiftName = request.Lift,
            RequestTime = StandardMessages.ToTime(now),
            SessionId = session,
            RequestType = ends ? RmfRequest.REQUEST_END_SESSION : RmfRequest.REQUEST_AGV_MODE,
            DestinationFloor = request.Floor ?? state.Floor,
            DoorState = ends ? RmfRequest.DOOR_CLOSED : RmfRequest.DOOR_OPEN,
        };
        topics.Send(request.Lift, message, mayGoDirect: state.Session != LiftSession.Another);
    }

    private void Receive(rmf_lift_msgs.msg.LiftState message)
    {
        if (equipment.Lifts.FirstOrDefault(keeper => keeper.Lift.Name == message.LiftName)?.Lift is not { } lift)
            return;
        states[lift.Name] = message.ToState(session);
        equipment.See(lift.Name, states[lift.Name]);
        var served = message.AvailableFloors;
        if (served is [] || lift.Stops.FirstOrDefault(stop => !served.Contains(stop.Floor)) is not { } lacking)
        {
            status.Clear(SubjectOf(lift.Name));
            return;
        }
        var theirs = string.Join(", ", served.Take(MostFloorsNamed).Select(Wording.Quote));
        var fault = $"the lift {Wording.Quote(lift.Name)} has no floor {Wording.Quote(lacking.Floor)}";
        status.Warn(SubjectOf(lift.Name), $"{fault}; it calls its floors {theirs}");
    }
}
