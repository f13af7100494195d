using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>A lift that starts shut at its first stop, and is held by one session at a time.</summary>
/// <remarks>Out of service it serves the session that it has to its end. In a fire it goes to its first stop and opens.</remarks>
internal sealed class SimulatedLift(Lift lift)
{
    private string? asked;
    private int level;
    private int direction;
    private double travelled;
    private double opened;

    public Lift Lift => lift;

    public LiftMode Mode { get; set; }

    /// <summary>The floor that somebody else wants it on, or null. They have it as soon as it is free.</summary>
    public string? WantedBySomebody { get; set; }

    /// <summary>How many times its usual seconds it takes. Infinite while it is stuck.</summary>
    public double Slowness { get; set; } = 1;

    public string Floor => lift.Stops[level].Floor;

    public LiftState State => new(Floor, SimulatedDoor.StateAt(opened), Mode, Session);

    public bool IsAtRest => asked is null && direction == 0 && (opened == 0 || Target is not null);

    private bool IsRecalled => Mode is LiftMode.Fire or LiftMode.Emergency;

    private LiftSession Session => asked is not null ? LiftSession.Ours
        : WantedBySomebody is not null ? LiftSession.Another
        : LiftSession.Free;

    private string? Target => IsRecalled ? lift.Stops[0].Floor : asked ?? WantedBySomebody;

    public void Take(LiftRequest request)
    {
        var mayBegin = Session == LiftSession.Free && Mode == LiftMode.InService;
        if ((asked is not null || mayBegin) && (request.Floor is null || lift.LevelOf(request.Floor) >= 0))
            asked = request.Floor;
    }

    public void Pass(double seconds)
    {
        if (IsRecalled)
            asked = null;
        seconds /= Slowness;
        if (direction != 0)
        {
            Travel(seconds);
            return;
        }
        opened = Math.Clamp(opened + ((Target == Floor ? seconds : -seconds) / lift.DoorSeconds), 0, 1);
        if (opened == 0 && Target is { } floor)
            direction = Math.Sign(lift.LevelOf(floor) - level);
    }

    private void Travel(double seconds)
    {
        travelled += seconds;
        if (travelled < lift.SecondsPerFloor)
            return;
        level += direction;
        travelled = 0;
        direction = 0;
    }
}
