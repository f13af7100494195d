using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>A door that is open while it is asked to be. It has no sensor, and so would close on a robot.</summary>
internal sealed class SimulatedDoor(Door door)
{
    private double opened;
    private bool isAsked;

    public Door Door => door;

    /// <summary>Whether it closes, and stays so, whatever it is asked.</summary>
    public bool IsJammed { get; set; }

    public DoorState State => StateAt(opened);

    public bool IsAtRest => !isAsked && opened == 0;

    /// <param name="opened">From 0 to 1.</param>
    public static DoorState StateAt(double opened) => opened switch
    {
        0 => DoorState.Closed,
        1 => DoorState.Open,
        _ => DoorState.Moving,
    };

    public void Take(DoorRequest request) => isAsked = request.IsOpen;

    public void Pass(double seconds) =>
        opened = Math.Clamp(opened + ((isAsked && !IsJammed ? seconds : -seconds) / door.Seconds), 0, 1);
}
