using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.LowLevel;
using MaCbs.Search;

namespace MaCbs.Formats.Parameters;

/// <summary>Where the node takes the robots' poses from.</summary>
internal enum PoseSource
{
    Auto,
    Tf,
    Amcl,
    Odom,
}

/// <summary>What <c>macbs follow</c> moves its robot by.</summary>
internal enum FollowWith
{
    CmdVel,
    Nav2,
}

/// <summary>Every parameter of the planner. The defaults are those of the libraries' own options.</summary>
internal static class PlannerParameters
{
    /// <summary>The node's name, by which parameter files address it.</summary>
    public const string NodeName = "macbs_planner";

    public const string None = "none";

    private static readonly SearchOptions Search = new();
    private static readonly FleetOptions Fleet = new();
    private static readonly Timeouts Timeouts = new();

    public static readonly Parameter<MergeBound> MergeBound = Declare.Bound("merge_bound", Search.MergeBound,
        "Agents merge after more conflicts than this (B in MA-CBS). 0 is independence detection and .inf is CBS.");

    public static readonly Parameter<MetaAgentSolver> Solver = Declare.Choice("solver", Search.Solver,
        "The optimal search that plans merged agents together. A running fleet tries it first, and then a complete one.");

    public static readonly Parameter<bool> Improvements = Declare.Flag("improvements", Search.Improvements,
        "Use the improvements to MA-CBS in one-shot plans. false runs the published algorithm alone.");

    public static readonly Parameter<double> Suboptimality = Declare.Real("suboptimality", Search.Suboptimality, 1, 1000,
        "Accept a one-shot plan whose cost is within this factor of the optimum.");

    public static readonly Parameter<double> TimeLimit = Declare.Real("time_limit", Search.TimeLimit.TotalSeconds, 0.001, 1_000_000,
        "Seconds that one search may take. A running fleet's meta-agent is searched at leisure after that.");

    public static readonly Parameter<bool> Fallback = Declare.Flag("fallback", Search.Fallback,
        "When a limit ends a one-shot search, return the best valid solution found so far.");

    public static readonly Parameter<int> Threads = Declare.Whole("threads", Search.Threads, 0, 1024,
        "The most threads for a one-shot search. 0 allows one for each core.");

    public static readonly Parameter<int> MemoryLimit = Declare.Whole("memory_limit", Search.MemoryLimitMegabytes, 1, 1_048_576,
        "Megabytes that one search may take. Reaching them ends it like the time limit.");

    public static readonly Parameter<bool> AllowRotations = Declare.Flag("allow_rotations", Search.AllowRotations,
        "Let a closed ring of agents move at once in 'macbs solve'. Plans for robots never do.");

    public static readonly Parameter<IReadOnlyList<string>> Robots = Declare.Namespaces("robots",
        "The namespaces of the robots. A robot that a goal names joins as well.", readOnly: true);

    // The default is not '', since Humble's `ros2 param load` fails on a dump that has one.
    public static readonly Parameter<string> SiteFile = Declare.Text("site_file", None, "a path or none", text => !text.Contains('\0'),
        "The site file, with the robots' types, the places and the zones.");

    public static readonly Parameter<double> RobotRadius = Declare.Real("robot_radius", Fleet.RobotRadius, 0.001, 100,
        "Metres from a robot's centre to its farthest point.", readOnly: true);

    public static readonly Parameter<double> SafetyMargin = Declare.Real("safety_margin", Fleet.SafetyMargin, 0, 100,
        "Metres by which a robot may stray from its route. With robot_radius it makes the footprint.", readOnly: true);

    public static readonly Parameter<double> MaxSpeed = Declare.Real("max_speed", Fleet.Motion.MaxSpeed, 0.001, 100,
        "The top speed, in m/s.");

    public static readonly Parameter<double> MaxAcceleration = Declare.Real("max_acceleration", Fleet.Motion.MaxAcceleration, 0.001, 1000,
        "The limit on speeding up and on braking, in m/s^2.");

    public static readonly Parameter<double?> MaxLateralAcceleration = Declare.RealOrAuto("max_lateral_acceleration", 0.001, 1000,
        "The limit across a robot's way, in m/s^2. auto is half of max_acceleration. With 0 it stops and turns at each corner.");

    public static readonly Parameter<double> MaxTurnRate = Declare.Real("max_turn_rate", Fleet.Motion.MaxTurnRate, 0.001, 1000,
        "The fastest turn, on the spot or in a curve, in rad/s.");

    public static readonly Parameter<double> CellSize = Declare.Real("cell_size", Fleet.CellSize, 0, 1000,
        "Metres between the roadmap's lanes, at least two footprints. 0 derives it from the footprint.");

    public static readonly Parameter<int> OccupiedThreshold = Declare.Whole("occupied_threshold", Fleet.OccupiedThreshold, 1, 100,
        "A grid value of this or more blocks its cell. Use 100 for a costmap, whose lower values are already inflated.");

    public static readonly Parameter<bool> AllowUnknown = Declare.Flag("allow_unknown", Fleet.AllowUnknown,
        "Let robots drive over unknown cells.");

    public static readonly Parameter<QueueOrder> QueueOrder = Declare.Choice("queue_order", default(QueueOrder),
        "Who gets a place that several robots want: the first to arrive, or the oldest request. auto lets only short stays overtake.");

    public static readonly Parameter<PoseSource> PoseSource = Declare.Choice("pose_source", Parameters.PoseSource.Auto,
        "Where the node takes the robots' poses from.", readOnly: true);

    public static readonly Parameter<string> BaseFrame = Declare.Text("base_frame", "base_link", "a frame's name", text => text.Trim('/') != "",
        "The TF frame at a robot's centre, without the robot's prefix.");

    public static readonly Parameter<double> PoseTimeout = Declare.Real("pose_timeout", Timeouts.Pose, 0.01, 1_000_000,
        "Seconds after which a pose is stale. The planner then holds the robot, and 'macbs follow' stops it.", readOnly: true);

    public static readonly Parameter<double> StallTimeout = Declare.Real("stall_timeout", Timeouts.Stall, 0.01, 1_000_000,
        "Seconds that a robot may stand when it could drive, before the others are sent round it.");

    public static readonly Parameter<string> StateFile = Declare.Text("state_file", "auto", "a path, auto or ''", text => !text.Contains('\0'),
        "Where goals and released space are kept for a restart. auto is a file under ROS_HOME, and '' keeps nothing.");

    public static readonly Parameter<double> JobHistoryDays = Declare.Real("job_history_days", 30, 0.001, 36_500,
        "Days of the node's running time for which a job that has ended is kept. After that its id is free again.");

    public static readonly Parameter<string> NavigateAction = Declare.Text(
        "navigate_action", "fleet_navigate_to_pose", "a ROS name or none", text => Declare.IsNamespace(text) && !text.StartsWith('/'),
        "The name of each robot's NavigateToPose action. Use navigate_to_pose only where Nav2's own does not run.");

    public static readonly Parameter<int> HttpPort = Declare.Whole("http_port", 0, 0, 65_535,
        "The port of the live page and the HTTP API. 0 turns them off.", readOnly: true);

    public static readonly Parameter<string> HttpAddress = Declare.Text(
        "http_address", "127.0.0.1", "an IP address", text => System.Net.IPAddress.TryParse(text, out _),
        "Where they listen. Off loopback, MACBS_HTTP_TOKEN must be set.");

    public static readonly Parameter<string> HttpHosts = Declare.Text(
        "http_hosts", "auto", "host names with commas between them, or auto", text => text.Split(',').All(host => Uri.CheckHostName(host.Trim()) != UriHostNameType.Unknown),
        "Names by which browsers reach them, besides addresses, localhost and this machine's own name.");

    public static readonly Parameter<string> HttpCertificateFile = OptionalPath("http_certificate_file",
        "The server's certificate and its chain, in PEM. With one, they are served over TLS only.");

    public static readonly Parameter<string> HttpKeyFile = OptionalPath("http_key_file", "Its key, in PEM, unless that is in the same file.");

    public static readonly Parameter<string> MapFile = OptionalPath("map_file",
        "A map_server YAML file. The node then plans on it and publishes it on map, and reads no map from that topic.");

    public static readonly Parameter<string> RvizFloor = Declare.Text(
        "rviz_floor", "auto", "a floor's name, or auto", text => text != "",
        "The floor that the markers show. auto shows the picked robot's, or else the first.", readOnly: false);

    public static readonly Parameter<FollowWith> FollowWith = Declare.Choice("follow_with", Parameters.FollowWith.CmdVel,
        "Whether 'macbs follow' steers the robot itself, or hands the released part to Nav2's FollowPath.", readOnly: true);

    public static readonly Parameter<string> Nav2Controller = Nav2Plugin("nav2_controller", "controller");

    public static readonly Parameter<string> Nav2ReverseController = Declare.Text(
        "nav2_reverse_controller", "auto", "a plugin's name or auto", text => !text.Contains('\0'),
        "The controller that 'macbs follow' asks Nav2 for where the robot reverses. auto is nav2_controller.");

    public static readonly Parameter<string> Nav2GoalChecker = Nav2Plugin("nav2_goal_checker", "goal checker");

    public static readonly Parameter<string> Nav2ProgressChecker = Nav2Plugin("nav2_progress_checker", "progress checker");

    public static readonly Parameter<bool> StampedCmdVel = Declare.Flag("stamped_cmd_vel", false,
        "Make 'macbs follow' send TwistStamped on cmd_vel, in place of Twist.", readOnly: true);

    public static readonly Parameter<string> MqttBroker = Declare.Text(
        "mqtt_broker", None, "mqtt://HOST:PORT or mqtts://HOST:PORT with no login in it, or none", text => text == None || IsBroker(text),
        "The broker through which 'macbs vda5050' reaches its vehicles. mqtts uses TLS.");

    public static readonly Parameter<string> MqttCredentialsFile = OptionalPath("mqtt_credentials_file",
        "A file with the user's name on one line and the password on the next, in place of MACBS_MQTT_USERNAME and MACBS_MQTT_PASSWORD.");

    public static readonly Parameter<string> MqttCaFile = OptionalPath("mqtt_ca_file",
        "The authority that signed the broker's certificate, in PEM. none trusts this machine's.");

    public static readonly Parameter<string> MqttCertificateFile = OptionalPath("mqtt_certificate_file", "The bridge's own certificate, in PEM.");

    public static readonly Parameter<string> MqttKeyFile = OptionalPath("mqtt_key_file", "Its key, in PEM, unless that is in the same file.");

    public static readonly Parameter<bool> UseSimTime = Declare.Flag("use_sim_time", false,
        "Take the node's time from /clock.", readOnly: true);

    public static IReadOnlyList<Parameter> All { get; } =
    [
        MergeBound, Solver, Improvements, Suboptimality, TimeLimit, Fallback, Threads, MemoryLimit, AllowRotations,
        Robots, SiteFile, MapFile, RobotRadius, SafetyMargin, MaxSpeed, MaxAcceleration, MaxLateralAcceleration, MaxTurnRate, CellSize, OccupiedThreshold, AllowUnknown,
        QueueOrder, PoseSource, BaseFrame, PoseTimeout, StallTimeout, StateFile,
        JobHistoryDays, NavigateAction, HttpPort, HttpAddress, HttpHosts, HttpCertificateFile, HttpKeyFile, RvizFloor,
        FollowWith, Nav2Controller, Nav2ReverseController, Nav2GoalChecker, Nav2ProgressChecker, StampedCmdVel,
        MqttBroker, MqttCredentialsFile, MqttCaFile, MqttCertificateFile, MqttKeyFile, UseSimTime,
    ];

    public static string SitePath(this ParameterSet parameters) => parameters.PathOf(SiteFile);

    /// <summary>The path that a parameter names, or an empty one.</summary>
    public static string PathOf(this ParameterSet parameters, Parameter<string> file) => parameters.Get(file) switch
    {
        None => "",
        ['~', '/', .. var rest] => Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), rest),
        var path => path,
    };

    public static Parameter? Find(string name) => All.FirstOrDefault(parameter => parameter.Name == name);

    private static bool IsBroker(string text) => Uri.TryCreate(text, UriKind.Absolute, out var uri)
        && uri is { Scheme: "mqtt" or "mqtts", UserInfo: "", Host.Length: > 0, PathAndQuery: "/", Fragment: "" };

    private static Parameter<string> OptionalPath(string name, string description) =>
        Declare.Text(name, None, "a path or none", text => !text.Contains('\0'), description);

    // The default is not '', since Humble's `ros2 param load` fails on a dump that has one.
    private static Parameter<string> Nav2Plugin(string name, string kind) => Declare.Text(name, "auto", "a plugin's name or auto", text => !text.Contains('\0'),
        $"The {kind} that 'macbs follow' asks Nav2 for. auto is its only one.");
}
