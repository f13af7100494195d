using geometry_msgs.msg;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;
using Serilog;
using Point = MaCbs.Fleet.Point;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Markers;

/// <summary>The robot that is picked, or else the place of a goal that had none to go to. And the floor in view.</summary>
internal sealed record Choice(string? Robot, Point? UnsentGoal, string Floor = "");

/// <summary>Lets RViz's tools send any robot: one picks it, and the other gives it goals.</summary>
internal sealed class Picker
{
    private const string Subject = "pick";
    private const double MetresToNode = 1;

    private readonly Coordinator coordinator;
    private readonly Roster roster;
    private readonly StatusPublisher status;
    private readonly ILogger log;
    private Choice choice = new(null, null);

    public Picker(ITransport transport, Coordinator coordinator, Roster roster, StatusPublisher status, ILogger log)
    {
        (this.coordinator, this.roster, this.status, this.log) = (coordinator, roster, status, log);
        PlannerEndpoints.Pick.Subscribe(transport, Pick);
        PlannerEndpoints.PickedGoal.Subscribe(transport, Send);
    }

    /// <summary>The floor to show, or null for the picked robot's, and else the first.</summary>
    public string? WantedFloor { get; set; }

    public Choice Choice => choice with { Floor = Floor };

    private string Floor => WantedFloor
        ?? (choice.Robot is { } robot ? coordinator.Robots.GetValueOrDefault(robot)?.Floor : null)
        ?? coordinator.Building?.Floors[0].Site.Floor
        ?? "";

    /// <summary>Drops the pick of a robot that has left the fleet.</summary>
    public void Update()
    {
        if (choice.Robot is { } robot && !roster.Has(robot))
            choice = new Choice(null, null);
    }

    private void Pick(PointStamped click)
    {
        var place = new Pose(click.Point.X, click.Point.Y);
        var fault = roster.IntoMap("point", click.Header.Frame(), ref place);
        var nearest = coordinator.Reports.Where(report => report.Pose is not null && report.Floor == Floor)
            .MinBy(report => report.Pose!.Value.Position.DistanceTo(place.Position));
        var where = Floor == "" ? "" : $" on the floor '{Floor}'";

        // A pick that fails must not leave the next goal to the robot before.
        choice = new Choice(null, null);
        if (fault is not null || nearest is null)
        {
            status.Warn(Subject, $"no robot picked: {fault ?? $"no robot's pose is known{where}"}");
            return;
        }
        choice = new Choice(nearest.Robot, null);
        status.Clear(Subject);
        log.Information("{Robot:l}: picked", nearest.Robot);
    }

    /// <summary>
    /// No click is exact enough to lie on a layout, so a goal moves to a node near it, in a heading that it allows.
    /// </summary>
    private PoseStamped OntoLayout(string robot, PoseStamped goal)
    {
        var click = goal.Pose.ToPose();
        var fault = roster.IntoMap("goal", goal.Header.Frame(), ref click);
        var terrain = coordinator.Building?.Find(Floor)?.Terrains.Of(robot);
        if (fault is not null || roster.MapFrame is null)
            return goal;
        if (terrain?.Type.Layout?.NodeNear(click.Position, MetresToNode) is not { } node)
            return Floor == "" ? goal : OnViewedFloor(click);
        var wanted = click with { X = node.Position.X, Y = node.Position.Y };
        var poses = terrain.PosesAt(new SitePlace(node.Id, wanted, HasYaw: false, PlaceKind.Station)).Prepend(wanted)
            .OrderBy(pose => Math.Abs(Pose.Turn(pose.Yaw, click.Yaw)));
        var chosen = poses.FirstOrDefault(pose => Obstruction.AtGoal(pose, terrain) is null, wanted);
        return OnViewedFloor(chosen);
    }

    private PoseStamped OnViewedFloor(Pose pose) =>
        new() { Header = { FrameId = Floor == "" ? roster.MapFrame! : Floor }, Pose = pose.ToMessage() };

    private void Send(PoseStamped goal)
    {
        Update();
        if ((choice.Robot ?? (coordinator.Reports.ToList() is [var only] ? only.Robot : null)) is { } robot)
        {
            choice = choice with { UnsentGoal = null };
            status.Clear(Subject);
            roster.SetGoal(robot, OntoLayout(robot, goal));
            return;
        }
        var place = goal.Pose.ToPose();
        choice = new Choice(null, roster.IntoMap("goal", goal.Header.Frame(), ref place) is null ? place.Position : null);
        status.Warn(Subject, $"goal refused: pick a robot first, with RViz's Publish Point tool or on {PlannerEndpoints.Pick.Name}");
    }
}
