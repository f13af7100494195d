using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation.Tests;

/// <summary>One seeded fleet with jobs on three floors, while lifts, doors, robots and the planner fail and recover.</summary>
internal sealed class BuildingDay : Day
{
    private const double SecondsOfTrouble = 100;
    private const double LongestTrouble = 50;

    private static readonly TypeSettings Cart = new("cart") { MaxSpeed = 1, MaxAcceleration = 1, Battery = new Battery(1500, 60) };
    private static readonly TypeSettings Tug = new("tug") { Outline = Sites.Box(0.3, 0.5, 0.25), MaxSpeed = 0.9, MaxReverseSpeed = 0.5 };
    private static readonly TypeSettings Railed = new("railed") { MaxSpeed = 1, Layout = Layout.Empty };

    private readonly PriorityQueue<Action, double> repairs = new();
    private readonly BuildingReferee referee;
    private double troubleAt = 3;

    public BuildingDay(int seed) : base(seed)
    {
        MissionRobot[] robots = [.. Enumerable.Range(0, Random.Next(1, 5))
            .Select(index => Tower.Robot(index, Any(Tower.Levels)) with { Charge = Any(1, 1, 0.3) })];
        TypeSettings[] types = [.. robots.Select(_ => Any(Cart, Cart, Sites.Quick, Tug, Railed))];
        var lifts = Any<Lift[]>([Tower.A], [Tower.B], [Tower.A, Tower.B], [Tower.A with { Stops = [.. Tower.A.Stops.Take(2)] }, Tower.B with { Stops = [.. Tower.B.Stops.Skip(1)] }]);
        var charger = Tower.Place("charger", Any(Tower.Levels), 9, 0.8, PlaceKind.Charger) with { Types = ["cart"] };
        var site = Tower.SiteOf(robots, types, lifts, hasAirlocks: Any(false, true), charger);
        Building = Tower.BuildingOf(site);
        referee = new BuildingReferee([.. robots.Select(robot => Building.Floors[0].Terrains.Of(robot.Name).Type)]);
        NamesFloors = Any(true, true, false);

        // The last job comes when all is mended, so that the day cannot end before.
        string[] stations = [.. site.Places.Where(place => place.Kind == PlaceKind.Station).Select(place => place.Name), "wards"];
        var times = Enumerable.Range(0, Random.Next(1, 4)).Select(_ => 60 * Random.NextDouble()).Order().Append(SecondsOfTrouble + LongestTrouble);
        Mission = new Mission(robots, [.. times.Select((time, index) =>
            new JobArrival(time, new Job($"j{index}", [.. Random.GetItems(stations, Any(1, 2)).Select(place => new JobStop(place) { Dwell = 1 })])))]);
    }

    public override IEnumerable<string> FaultsOf(FleetRun run)
    {
        var fleet = (InProcessFleet)run.Fleet;
        var undone = fleet.Jobs.Where(record => record.State != JobState.Done).Select(record => $"{record.Id} is not done: {record.Reason}");
        string[] hanging = fleet.Equipment.IsAtRest ? [] : ["a lift or a door is still held"];
        return [.. base.FaultsOf(run), .. referee.Faults.Take(2), .. undone, .. hanging, .. fleet.LowestCharge == 0 ? ["a battery is flat"] : Array.Empty<string>()];
    }

    protected override void Look(InProcessFleet fleet)
    {
        referee.Look(fleet);
        while (repairs.TryPeek(out _, out var time) && time <= fleet.Time)
            repairs.Dequeue()();
        if (fleet.Time < troubleAt || fleet.Time > SecondsOfTrouble)
            return;
        troubleAt += 25 * Random.NextDouble();
        var seconds = LongestTrouble * Random.NextDouble();
        if (Break(fleet, seconds) is { } repair)
            repairs.Enqueue(repair, fleet.Time + seconds);
    }

    private T Any<T>(params T[] options) => options[Random.Next(options.Length)];

    /// <summary>Real doors have sensors, so these fail only while no robot is in them or too near to stop.</summary>
    private Action Break(InProcessFleet fleet, double seconds)
    {
        var equipment = fleet.Equipment;
        var lift = Any([.. equipment.Lifts.Values]);
        var door = equipment.Doors.Values.OrderBy(_ => Random.Next()).MinBy(each => each.State == DoorState.Closed);
        var robot = Any([.. Mission.Robots]).Name;
        switch (Random.Next(11))
        {
            case 0:
                fleet.Restart();
                return null;
            case 1:
                fleet.SwitchOff(robot, seconds);
                return null;
            case 2:
                var paused = Any(robot, "");
                fleet.Planner.Switch(paused, isPaused: true, null);
                return () => fleet.Planner.Switch(paused, isPaused: false, null);
            case 3:
                var silent = Any(lift.Lift.Name, door.Door.Name);
                equipment.Silent.Add(silent);
                return () => equipment.Silent.Remove(silent);
            case 4 when lift.Mode == LiftMode.InService:
                lift.Mode = LiftMode.OutOfService;
                return () => lift.Mode = LiftMode.InService;
            case 5 when lift.State.Doors == DoorState.Closed && lift.Mode == LiftMode.InService:
                lift.Mode = Any(LiftMode.Fire, LiftMode.Emergency);
                return () => lift.Mode = LiftMode.InService;
            case 6:
                lift.WantedBySomebody = Any([.. lift.Lift.Stops]).Floor;
                return () => lift.WantedBySomebody = null;
            case 7:
                lift.Slowness = Any(3, double.PositiveInfinity);
                return () => lift.Slowness = 1;
            case 8 when door.State == DoorState.Closed || IsClearOf(door.Door, fleet):
                door.IsJammed = true;
                return () => door.IsJammed = false;
            case 9:
                var zone = $"{Any(Tower.Levels)} lobby";
                fleet.Planner.SetZone(zone, isClosed: true);
                return () => fleet.Planner.SetZone(zone, isClosed: false);
            default:
                return null;
        }
    }

    /// <summary>A robot that is cut off drives all that is released, so that must end before the door.</summary>
    private static bool IsClearOf(Door door, InProcessFleet fleet) => fleet.Planner.Coordinator.Memos.All(memo =>
        memo.Floor != door.Floor || memo.Space.All(point => door.Line.DistanceTo(point) > 1.5));
}
