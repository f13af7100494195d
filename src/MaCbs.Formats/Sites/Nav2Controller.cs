using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>The settings of the first controller in a Nav2 parameter file.</summary>
internal sealed class Nav2Controller
{
    private const string Remedy = "give the type its size and limits in place of nav2_params";

    // Every plugin that we read drives at this speed, in m/s, unless it is told another. DWB must be told.
    private const double StockSpeed = 0.5;

    private static readonly string[] Plugins =
        ["RegulatedPurePursuitController", "DWBLocalPlanner", "MPPIController", "GracefulController"];

    private static readonly string[] SpeedKeys =
        ["desired_linear_vel", "max_linear_vel", "max_vel_x", "max_speed_xy", "vx_max", "v_linear_max"];

    private readonly Nav2Settings settings;
    private readonly string name;

    /// <param name="server">The controller server's parameters.</param>
    /// <exception cref="InputException">We cannot read the controller.</exception>
    public Nav2Controller(YamlMapping server)
    {
        settings = new Nav2Settings(server);
        var listed = server.Optional("controller_plugins") as YamlSequence;
        name = listed is { Items: [YamlScalar first, ..] } ? first.Text : "FollowPath";

        // A rotation shim names the controller behind it: in a key until Jazzy, and later in a section.
        var primary = Find("primary_controller.plugin") ?? Find("primary_controller");
        var plugin = primary ?? Find("plugin");
        var pluginName = plugin?.AsText("plugin", "a class name");
        if (pluginName is null && !Speeds.Any())
            throw server.Place.Fault($"the controller {Wording.Quote(name)} has no plugin and no speed; {Remedy}");
        if (pluginName is not null && !Plugins.Any(known => pluginName.EndsWith(known, StringComparison.Ordinal)))
            throw plugin!.Place.Fault(
                $"the limits of the controller {Wording.Quote(pluginName)} cannot be read; {Remedy}");
        if (primary is null && Find("use_rotate_to_heading") is { } rotates && !rotates.AsFlag("use_rotate_to_heading"))
            RotationTurnedOff = rotates;
    }

    /// <summary>The setting by which the controller never turns the robot on the spot, or null.</summary>
    public YamlNode? RotationTurnedOff { get; }

    public IEnumerable<YamlNode> Speeds => FindAll(SpeedKeys);

    /// <summary>The speed that holds because the file sets none, or null.</summary>
    public double? UnstatedSpeed => Speeds.Any() ? null : StockSpeed;

    public IEnumerable<YamlNode> Accelerations =>
        FindAll("acc_lim_x", "decel_lim_x", "ax_max", "ax_min", "max_linear_accel", "max_linear_decel");

    public IEnumerable<YamlNode> TurnRates =>
        FindAll("rotate_to_heading_angular_vel", "max_vel_theta", "wz_max", "v_angular_max", "max_angular_vel");

    private YamlNode? Find(string key) => settings.Find($"{name}.{key}");

    private IEnumerable<YamlNode> FindAll(params string[] keys) =>
        keys.SelectMany(key => new[] { Find(key), Find($"primary_controller.{key}") }).OfType<YamlNode>();
}
