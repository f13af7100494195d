using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>What a robot that has a goal spends its time on.</summary>
internal enum Activity
{
    /// <summary>The shortest way to the goal, at full speed. All the rest is lost.</summary>
    Driving,
    Detours,
    Turning,
    SpeedingUpAndBraking,
    GivingWay,
    Queueing,
    AwaitingPlan,
    Held,
    Paused,
}

/// <summary>Splits the robots' time by cause, from their true poses and the planner's reports, and maps where they wait.</summary>
internal sealed class LostTime(FleetPlanner planner)
{
    /// <summary>Metres along a side of a square of the heat map.</summary>
    public const double Square = 0.5;

    private const double SecondsBetweenSamples = 0.19;
    private const double StandingShare = 0.05;
    private const int TripsSampled = 100;

    private readonly double[] seconds = new double[Enum.GetValues<Activity>().Length];
    private readonly Dictionary<(long Column, long Row), double> waiting = [];
    private readonly Dictionary<string, Trip> underWay = [];
    private readonly List<Trip> finished = [];
    private Dictionary<string, Pose> before = [];
    private double sampledAt = double.NegativeInfinity;

    /// <summary>The middle of each square in which robots stood waiting, with their seconds there.</summary>
    public IEnumerable<(Point Middle, double Seconds)> Waiting =>
        waiting.Select(square => (new Point(square.Key.Column + 0.5, square.Key.Row + 0.5) * Square, square.Value));

    /// <param name="fleet">At this moment.</param>
    /// <param name="names">The robots, in the order of the fleet's poses.</param>
    public void Look(ISimulatedFleet fleet, IEnumerable<string> names)
    {
        var elapsed = fleet.Time - sampledAt;
        if (elapsed < SecondsBetweenSamples)
            return;
        var poses = names.Zip(fleet.Poses).ToDictionary();
        foreach (var report in fleet.Reports.Where(report => before.ContainsKey(report.Robot)))
            Count(report, before[report.Robot], poses[report.Robot], elapsed);
        before = poses;
        sampledAt = fleet.Time;
    }

    /// <summary>The robot-seconds of each activity. The detours are judged from a sample of the finished trips.</summary>
    public Dictionary<Activity, double> Split()
    {
        var split = Enum.GetValues<Activity>().ToDictionary(activity => activity, activity => seconds[(int)activity]);
        var trips = finished.Chunk(1 + (finished.Count / TripsSampled)).Select(chunk => chunk[0]).ToList();
        var driven = trips.Sum(trip => trip.Metres);
        var shortest = trips.Sum(trip => Math.Min(trip.Metres, ShortestWay(trip)));
        split[Activity.Detours] = driven > 0 ? split[Activity.Driving] * (1 - (shortest / driven)) : 0;
        split[Activity.Driving] -= split[Activity.Detours];
        return split;
    }

    private double ShortestWay(Trip trip)
    {
        var alone = planner.Plan([new RobotTask(trip.Robot, trip.Start, trip.Goal)], new SearchOptions { Threads = 1 });
        if (alone.Robots[0] is not { Rejection: null, Waypoints: var waypoints })
            return trip.Metres;
        return waypoints.Zip(waypoints.Skip(1), (from, to) => from.Pose.Position.DistanceTo(to.Pose.Position)).Sum();
    }

    private void Count(RobotReport report, Pose from, Pose to, double elapsed)
    {
        if (report.Goal is not { } goal || report.State is RobotState.Arrived or RobotState.Rejected)
        {
            EndTrip(report.Robot, to);
            return;
        }
        if (underWay.GetValueOrDefault(report.Robot)?.Goal != goal)
        {
            EndTrip(report.Robot, from);
            underWay[report.Robot] = new Trip(report.Robot, from, goal);
        }
        var limits = planner.Terrains.Of(report.Robot).Type.Motion;
        var metres = from.Position.DistanceTo(to.Position);
        var driving = Math.Min(elapsed, metres / limits.MaxSpeed);
        var isMoving = driving > StandingShare * elapsed;
        var isTurning = Math.Abs(Pose.Turn(from.Yaw, to.Yaw)) > StandingShare * elapsed * limits.MaxTurnRate;
        var rest = isMoving ? Activity.SpeedingUpAndBraking : isTurning ? Activity.Turning : WhyStanding(report);
        underWay[report.Robot].Metres += metres;
        seconds[(int)Activity.Driving] += driving;
        seconds[(int)rest] += elapsed - driving;
        if (rest is not (Activity.GivingWay or Activity.Queueing or Activity.Held))
            return;
        var square = ((long)Math.Floor(to.X / Square), (long)Math.Floor(to.Y / Square));
        waiting[square] = waiting.GetValueOrDefault(square) + elapsed - driving;
    }

    private static Activity WhyStanding(RobotReport report) => report.State switch
    {
        RobotState.Pending => report.WaitingFor.Count > 0 ? Activity.Queueing : Activity.AwaitingPlan,
        RobotState.Waiting => Activity.GivingWay,
        RobotState.Held => Activity.Held,
        RobotState.Paused => Activity.Paused,
        _ => Activity.SpeedingUpAndBraking,
    };

    private void EndTrip(string robot, Pose at)
    {
        if (underWay.GetValueOrDefault(robot) is { } trip && trip.Goal.Position.DistanceTo(at.Position) < planner.Options.Footprint)
            finished.Add(trip);
        underWay.Remove(robot);

        // A long run keeps an even sample, so that its memory does not grow.
        if (finished.Count >= 8 * TripsSampled)
            finished.RemoveRange(TripsSampled, TripsSampled);
    }

    private sealed record Trip(string Robot, Pose Start, Pose Goal)
    {
        public double Metres { get; set; }
    }
}
