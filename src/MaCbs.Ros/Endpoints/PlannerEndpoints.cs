using geometry_msgs.msg;
using MaCbs.Ros.Transport;
using MaCbs.Search;
using macbs_ros.msg;
using macbs_ros.srv;
using nav_msgs.msg;
using visualization_msgs.msg;
using Path = nav_msgs.msg.Path;

namespace MaCbs.Ros.Endpoints;

/// <summary>The planner's own topics and services.</summary>
internal static class PlannerEndpoints
{
    public const int MaxRobots = MapfSolver.MaxAgents;

    /// <summary>So many messages in a row on <see cref="Markers"/> hold the whole picture.</summary>
    public const int MarkerTurns = 25;

    public static readonly Input<OccupancyGrid> Map = new("map", Qos.Latched,
        "The floor, unless every robot has a layout or the site names its maps. Volatile publishers are heard too. "
        + "A map that has not changed does nothing.");

    public static readonly Input<OccupancyGrid> KeepOut = new("keepout_filter_mask", Qos.Latched,
        "Nav2's keep-out mask, of any size and origin in the map's frame. Its cells from `occupied_threshold` up are blocked.");

    public static readonly Input<OccupancyGrid> SpeedMask = new("speed_filter_mask", Qos.Latched,
        "Nav2's [speed mask](site.md#speed-masks), of any size and origin in the map's frame.");

#if !NO_NAV2_MSGS
    public static readonly Input<nav2_msgs.msg.CostmapFilterInfo> SpeedInfo = new("speed_costmap_filter_info", Qos.Latched,
        "How the speed mask is read. Without it, a cell of n limits a robot to 100 − n per cent.");
#endif

    public static readonly Input<ZoneCommand> ZoneCommands = new("~/zone_commands", Qos.Default with { Depth = 100 },
        "Opens or closes a zone, as `~/set_zone` does.");

    // A dispatcher may send one message for each robot in a burst.
    public static readonly Input<FleetGoal> Goals = new("~/goals", Qos.Default with { Depth = MaxRobots },
        "Goals for some of the robots, each with an optional start pose.");

    public static readonly Input<PoseStamped> Goal = new($"{Endpoint.Robot}/fleet_goal", Qos.Default,
        "One robot's goal. It is not `goal_pose`, on which Nav2 would drive off alone.");

    public static readonly Input<VehicleReports> VehicleReports = new("~/vehicle_reports", Qos.Default with { Depth = 100 },
        "Where [a bridge's vehicles](vda5050.md) last said they were, and why any must be held.");

    public static readonly Input<PointStamped> Pick = new("~/pick", Qos.Default,
        "Picks the robot nearest to the point, for RViz's Publish Point tool.");

    public static readonly Input<PoseStamped> PickedGoal = new("~/picked_goal", Qos.Default,
        "A goal for the picked robot, or for the only one, for RViz's 2D Goal Pose tool.");

    public static readonly Output<TimedPlan> TimedPlan = new($"{Endpoint.Robot}/timed_plan", Qos.Latched,
        "The robot's route, and how much of it is released.");

    public static readonly Output<MotionPlan> MotionPlan = new($"{Endpoint.Robot}/motion_plan", Qos.Latched,
        "The same, with [curves, reversing, turns and speed limits](site.md#what-a-robot-is-sent).");

    public static readonly Output<ZoneStates> Zones = new("~/zones", Qos.Latched,
        "Whether each zone is closed, who waits for it, and who is in it.");

    public static readonly Output<VehicleSite> Site = new("~/site", Qos.Latched,
        "The site in force, with its places and layouts, "
        + "which [the VDA 5050 bridge](vda5050.md#reloading-the-site) follows.");

    public static readonly Output<Path> TimedPath = new($"{Endpoint.Robot}/timed_path", Qos.Latched,
        "The planned route with each pose's forecast time, for display. Driving it without `timed_plan` is not safe.");

    public static readonly Output<FleetStatus> Status = new("~/status", Qos.Latched,
        "The last search, and each robot's state and its reason.");

    public static readonly Output<OccupancyGrid> MapOfFile = new("map", Qos.Latched,
        "The map of `map_file`, for RViz and for robots that have no map_server. Without that parameter there is no publisher.");

    public static readonly Output<MarkerArray> Markers = new("~/markers", Qos.Latched with { Depth = MarkerTurns },
        "The roadmap, the layouts and the fleet, [for RViz](pictures.md). A message holds what has changed, "
        + $"and the last {MarkerTurns} hold everything.");

    public static readonly Service<PlanFleet, PlanFleet_Request, PlanFleet_Response> Plan = new("~/plan",
        "A dry run: the plan that some goals would get now.");

    public static readonly Service<CancelGoals, CancelGoals_Request, CancelGoals_Response> Cancel = new("~/cancel",
        "Drops the goals of some robots, or of all.");

    public static readonly Service<LeaveFleet, LeaveFleet_Request, LeaveFleet_Response> Leave = new("~/leave",
        "Forgets robots that are off the floor, and frees their space. A goal on `~/goals` makes one join again.");

    public static readonly Service<SetZone, SetZone_Request, SetZone_Response> SetZone = new("~/set_zone",
        "Opens or closes a zone. It stays so across a restart.");

    public static readonly Service<ReloadSite, ReloadSite_Request, ReloadSite_Response> ReloadSite = new("~/reload_site",
        "Reads `site_file` again. A file with a mistake is refused, and the old site stays.");
}
