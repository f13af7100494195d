using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Simulation;
using MaCbs.Views.Pages;
using MaCbs.Views.Pictures;

namespace MaCbs.Cli.Demo;

/// <summary>Keeps what a simulated run's robots, lifts and doors did, for its picture and its page.</summary>
internal sealed class RunFilm(Mission mission, Building building)
{
    private const double FrameSpacing = 0.25;

    private readonly List<Keyframe>[] tracks =
        [.. mission.Robots.Select(robot => new List<Keyframe> { new(0, robot.Start, robot.Floor) })];

    private readonly Dictionary<string, List<(double Time, Stance Stance)>> stances =
        mission.Robots.ToDictionary(robot => robot.Name, _ => new List<(double, Stance)>());

    private readonly Standstills standstills = new(building.Site);
    private readonly List<(double Time, LiftView Lift)> lifts = [];
    private readonly List<(double Time, DoorView Door)> doors = [];
    private double lastFrame;

    public void AddFrame(ISimulatedFleet fleet)
    {
        if (fleet.Time < lastFrame + FrameSpacing)
            return;
        foreach (var (track, pose, floor) in tracks.Zip(fleet.Poses, fleet.Floors))
        {
            if (floor == track[^1].Floor && !HasMoved(track[^1].Pose, pose))
                continue;

            // It stood until the frame before this one.
            if (track[^1].Time < lastFrame)
                track.Add(track[^1] with { Time = lastFrame });
            track.Add(new Keyframe(fleet.Time, pose, floor));
        }
        AddStances(fleet);
        if (fleet.Equipment is { } equipment)
            AddChanges(equipment, fleet.Time);
        lastFrame = fleet.Time;
    }

    public void WritePicture(string path, ISimulatedFleet fleet, Action<string> warn)
    {
        var reports = fleet.Reports.ToDictionary(report => report.Robot);
        var floors = building.Floors
            .Select(floor => new FloorPicture(floor.Site.Floor, floor.Map, new SitePicture(floor, IsClosedAtEnd)))
            .ToList();
        var robots = mission.Robots.Zip(tracks, TrackOf).ToList();
        FleetPicture.Write(path, floors, building.Options.RobotRadius, robots);
        if (FleetPicture.Illegible(floors, robots).FirstOrDefault() is { } name)
            warn($"the picture has only Latin letters, so names such as {Wording.Quote(name)} have boxes; --html shows them");

        RobotTrack TrackOf(MissionRobot robot, List<Keyframe> track)
        {
            var (goal, floor) = reports.GetValueOrDefault(robot.Name) is { Goal: { } last } report ? (last, report.GoalFloor)
                : robot.Goal is { } given ? (given, robot.GoalFloor)
                : (track[^1].Pose, track[^1].Floor);
            return new RobotTrack(robot.Name, track.ConvertAll(frame => new Location(frame.Floor, frame.Pose.Position)), goal)
            {
                GoalFloor = floor,
                Type = building.Floors[0].Terrains.Of(robot.Name).Type,
            };
        }

        bool IsClosedAtEnd(Zone zone) => mission.Events.OfType<ZoneEvent>()
            .LastOrDefault(change => change.Zone == zone.Name && change.Time <= fleet.Time)?.IsClosed ?? zone.IsClosed;
    }

    public void WritePage(string path, ISimulatedFleet fleet, TimeSpent? spent)
    {
        var reports = fleet.Reports.ToDictionary(report => report.Robot);
        var motions = mission.Robots.Zip(tracks, (robot, track) => new Motion(robot.Name, track, stances[robot.Name])
        {
            Failure = reports.GetValueOrDefault(robot.Name) is { } report ? FailureOf(report, fleet) : null,
        });
        FleetPage.Write(path, "Simulated fleet", building, motions, new Happenings
        {
            Seconds = fleet.Time,
            Spent = spent,
            Switches = mission.Events.OfType<ZoneEvent>(),
            Lifts = lifts,
            Doors = doors,
        });
    }

    private static Failure? FailureOf(RobotReport report, ISimulatedFleet fleet)
    {
        if (report.State == RobotState.Rejected)
            return new Failure(IsRejected: true, report.Reason);
        if (Standstills.IsOnTrip(report))
            return new Failure(IsRejected: false, report.Reason.NullIfEmpty() ?? "the run ended on its way");
        return fleet.JobOf(report.Robot) is { } job
            ? new Failure(IsRejected: false, job.Reason.NullIfEmpty() ?? $"the run ended during the job {job.Id}")
            : null;
    }

    private static Stance StanceOf(Activity activity) => activity switch
    {
        Activity.Riding => Stance.Riding,
        Activity.AtStop => Stance.AtStop,
        Activity.Charging => Stance.Charging,
        Activity.Idle => Stance.Idle,
        Activity.Rejected => Stance.Rejected,
        _ => Stance.Waiting,
    };

    private void AddStances(ISimulatedFleet fleet)
    {
        foreach (var report in fleet.Reports.Where(report => stances.ContainsKey(report.Robot)))
        {
            var changes = stances[report.Robot];
            var stance = StanceOf(standstills.CauseOf(report, fleet));
            if (changes is [] || changes[^1].Stance != stance)
                changes.Add((lastFrame, stance));
        }
    }

    private void AddChanges(SimulatedEquipment equipment, double time)
    {
        foreach (var (name, lift) in equipment.Lifts)
        {
            var fault = lift.Mode == LiftMode.InService ? null : "is out of service";
            var view = new LiftView(name, lift.Floor, lift.State.Doors, fault);
            if (view != lifts.FindLast(change => change.Lift.Name == name).Lift)
                lifts.Add((time, view));
        }
        foreach (var (name, door) in equipment.Doors)
        {
            var view = new DoorView(name, door.State, null);
            if (view != doors.FindLast(change => change.Door.Name == name).Door)
                doors.Add((time, view));
        }
    }

    private static bool HasMoved(Pose from, Pose to) =>
        from.Position.DistanceTo(to.Position) > 0.02 || Math.Abs(Pose.Turn(from.Yaw, to.Yaw)) > 0.04;
}
