using MaCbs.Ros.Transport;
using rmf_door_msgs.msg;
using rmf_lift_msgs.msg;

namespace MaCbs.Ros.Endpoints;

/// <summary>Open-RMF's topics for lifts and doors.</summary>
internal static class RmfEndpoints
{
    public static readonly Input<LiftState> LiftStates = new("lift_states", Qos.SensorData with { Depth = 1000 },
        "What [the site's lifts](ros.md#lifts-and-doors) say. A site with none has no lift topics.");

    public static readonly Input<DoorState> DoorStates = new("door_states", Qos.SensorData with { Depth = 1000 },
        "What its doors say. A site with none has no door topics.");

    public static readonly Output<LiftRequest> AdapterLiftRequests = new("adapter_lift_requests", Qos.Latched,
        "What a lift is asked, for Open-RMF's lift supervisor.");

    public static readonly Output<LiftRequest> LiftRequests = new("lift_requests", Qos.Latched,
        "The same for the lift itself, while no supervisor runs.");

    public static readonly Output<DoorRequest> AdapterDoorRequests = new(
        "adapter_door_requests", Qos.Default with { Depth = 1000 },
        "What a door is asked, for Open-RMF's door supervisor.");

    public static readonly Output<DoorRequest> DoorRequests = new("door_requests", Qos.Default with { Depth = 1000 },
        "The same for the door itself, while no supervisor runs.");
}
