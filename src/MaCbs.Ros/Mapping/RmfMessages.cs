using MaCbs.Fleet.Execution;
using Doors = rmf_door_msgs.msg;
using Lifts = rmf_lift_msgs.msg;

namespace MaCbs.Ros.Mapping;

/// <summary>What lifts and doors say, to and from Open-RMF's messages.</summary>
internal static class RmfMessages
{
    /// <summary>A door that is offline, or does not know, is neither open nor closed.</summary>
    public static DoorState ToState(this Doors.DoorMode mode) => mode.Value switch
    {
        Doors.DoorMode.MODE_CLOSED => DoorState.Closed,
        Doors.DoorMode.MODE_OPEN => DoorState.Open,
        _ => DoorState.Moving,
    };

    public static Doors.DoorMode ToMessage(this DoorState state) => new()
    {
        Value = state switch
        {
            DoorState.Closed => Doors.DoorMode.MODE_CLOSED,
            DoorState.Open => Doors.DoorMode.MODE_OPEN,
            _ => Doors.DoorMode.MODE_MOVING,
        },
    };

    /// <param name="session">Our own id.</param>
    public static LiftState ToState(this Lifts.LiftState lift, string session)
    {
        var travels = lift.MotionState is Lifts.LiftState.MOTION_UP or Lifts.LiftState.MOTION_DOWN;
        var doors = lift.DoorState switch
        {
            Lifts.LiftState.DOOR_CLOSED => DoorState.Closed,
            Lifts.LiftState.DOOR_OPEN when !travels => DoorState.Open,
            _ => DoorState.Moving,
        };

        // A lift in human mode changes over when it is asked to, and many adapters never set the mode.
        var mode = lift.CurrentMode switch
        {
            Lifts.LiftState.MODE_UNKNOWN or Lifts.LiftState.MODE_HUMAN or Lifts.LiftState.MODE_AGV =>
                LiftMode.InService,
            Lifts.LiftState.MODE_FIRE => LiftMode.Fire,
            Lifts.LiftState.MODE_EMERGENCY => LiftMode.Emergency,
            _ => LiftMode.OutOfService,
        };
        var holder = lift.SessionId == "" ? LiftSession.Free
            : lift.SessionId == session ? LiftSession.Ours
            : LiftSession.Another;
        return new LiftState(lift.CurrentFloor, doors, mode, holder);
    }

    /// <param name="session">The id of whoever has the lift, or empty.</param>
    public static Lifts.LiftState ToMessage(this LiftState state, Fleet.Sites.Lift lift, string session) => new()
    {
        LiftName = lift.Name,
        AvailableFloors = [.. lift.Stops.Select(stop => stop.Floor)],
        CurrentFloor = state.Floor,
        DoorState = state.Doors switch
        {
            DoorState.Closed => Lifts.LiftState.DOOR_CLOSED,
            DoorState.Open => Lifts.LiftState.DOOR_OPEN,
            _ => Lifts.LiftState.DOOR_MOVING,
        },
        MotionState = Lifts.LiftState.MOTION_UNKNOWN,
        AvailableModes = [Lifts.LiftState.MODE_AGV],
        CurrentMode = state.Mode switch
        {
            LiftMode.InService => Lifts.LiftState.MODE_AGV,
            LiftMode.Fire => Lifts.LiftState.MODE_FIRE,
            LiftMode.Emergency => Lifts.LiftState.MODE_EMERGENCY,
            _ => Lifts.LiftState.MODE_OFFLINE,
        },
        SessionId = session,
    };
}
