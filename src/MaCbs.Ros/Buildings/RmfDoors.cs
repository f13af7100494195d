using MaCbs.Fleet.Execution;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Buildings;

/// <summary>The planner's end of Open-RMF's door topics.</summary>
internal sealed class RmfDoors : IEquipmentTopics
{
    private const string Channel = "doors";

    private readonly Equipment equipment;
    private readonly RequestTopics<rmf_door_msgs.msg.DoorRequest> topics;
    private readonly Repeater<DoorRequest> repeater;
    private readonly string requester;

    /// <param name="time">The machine's.</param>
    /// <exception cref="TransportException">The transport lacks the messages.</exception>
    public RmfDoors(ITransport transport, Equipment equipment, TimeProvider time)
    {
        this.equipment = equipment;
        requester = transport.Names.FullName;
        repeater = new Repeater<DoorRequest>(time);
        topics = new(transport, RmfEndpoints.AdapterDoorRequests, RmfEndpoints.DoorRequests, time);
        topics.Open(Channel);
        RmfEndpoints.DoorStates.Subscribe(
            transport, state => equipment.See(state.DoorName, state.CurrentMode.ToState()));
    }

    public void Send(double now)
    {
        topics.Look();
        var dropped = repeater.KeepOnly(equipment.Doors.Select(keeper => keeper.Door.Name));
        foreach (var door in dropped)
            Send(new DoorRequest(door, IsOpen: false), now);
        foreach (var request in equipment.DoorRequests.Where(request => repeater.IsDue(request.Door, request)))
        {
            Send(request, now);
            repeater.NoteSaid(request.Door, request);
        }
    }

    public void LetGo(double now)
    {
        foreach (var keeper in equipment.Doors.Where(keeper => keeper is { IsAsked: true, IsHeld: false }))
            Send(new DoorRequest(keeper.Door.Name, IsOpen: false), now);
    }

    private void Send(DoorRequest request, double now) => topics.Send(Channel, new()
    {
        RequestTime = StandardMessages.ToTime(now),
        RequesterId = requester,
        DoorName = request.Door,
        RequestedMode = (request.IsOpen ? DoorState.Open : DoorState.Closed).ToMessage(),
    });
}
