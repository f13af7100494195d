using System.Diagnostics.CodeAnalysis;
using MaCbs.Fleet;
using MaCbs.Search;

namespace MaCbs.Formats.Parameters;

/// <summary>A valid value for every parameter. It never changes: a change gives a new set, or the reason why not.</summary>
internal sealed class ParameterSet
{
    private readonly Dictionary<Parameter, ParameterValue> values;

    private ParameterSet(Dictionary<Parameter, ParameterValue> values) => this.values = values;

    public static ParameterSet Defaults { get; } = new([]);

    public SearchOptions SearchOptions => new()
    {
        MergeBound = Get(PlannerParameters.MergeBound),
        Solver = Get(PlannerParameters.Solver),
        Improvements = Get(PlannerParameters.Improvements),
        Suboptimality = Get(PlannerParameters.Suboptimality),
        TimeLimit = TimeSpan.FromSeconds(Get(PlannerParameters.TimeLimit)),
        Fallback = Get(PlannerParameters.Fallback),
        Threads = Get(PlannerParameters.Threads),
        MemoryLimitMegabytes = Get(PlannerParameters.MemoryLimit),
        AllowRotations = Get(PlannerParameters.AllowRotations),
    };

    public FleetOptions FleetOptions => new()
    {
        RobotRadius = Get(PlannerParameters.RobotRadius),
        SafetyMargin = Get(PlannerParameters.SafetyMargin),
        Motion = new MotionLimits(Get(PlannerParameters.MaxSpeed), Get(PlannerParameters.MaxAcceleration), Get(PlannerParameters.MaxTurnRate))
        {
            MaxLateralAcceleration = Get(PlannerParameters.MaxLateralAcceleration),
        },
        CellSize = Get(PlannerParameters.CellSize),
        OccupiedThreshold = Get(PlannerParameters.OccupiedThreshold),
        AllowUnknown = Get(PlannerParameters.AllowUnknown),
    };

    /// <summary>A parameter's value as ROS sees it.</summary>
    public ParameterValue this[Parameter parameter] => values.GetValueOrDefault(parameter, parameter.Default);

    /// <summary>
    /// The defaults with the settings applied in order, as at start-up. Each setting that is wrong is left out and told to
    /// <paramref name="onFault"/>, or to <paramref name="onForeign"/> if that is given and its name is like none
    /// of ours.
    /// </summary>
    public static ParameterSet Load(
        IEnumerable<ParameterSetting> settings, Action<string> onFault, Action<string>? onForeign = null)
    {
        var set = new ParameterSet([]);
        var cellSizeSource = "";
        foreach (var setting in settings)
        {
            if (setting.IsShared && PlannerParameters.Find(setting.Name) is null && !IsSlipForSize(setting.Name))
                continue;
            var fault = set.Store(setting.Name, setting.Value);
            var tell = fault is not null && IsForeign(setting.Name) ? onForeign ?? onFault : onFault;
            if (fault is not null)
                tell($"{setting.Source}: {fault}");
            else if (setting.Name == PlannerParameters.CellSize.Name)
                cellSizeSource = setting.Source;
        }
        if (set.CellSizeFault() is { } conflict)
        {
            onFault($"{cellSizeSource}: {conflict}");
            set.values.Remove(PlannerParameters.CellSize);
        }
        return set;
    }

    /// <summary>A parameter's value as the code uses it.</summary>
    public T Get<T>(Parameter<T> parameter) => parameter.Decode(this[parameter]);

    /// <summary>Changes one parameter at run time. A read-only one may be set only to the value that it has.</summary>
    public bool TrySet(string name, ParameterValue value, [NotNullWhen(true)] out ParameterSet? changed, [NotNullWhen(false)] out string? reason) =>
        TrySetAll([(name, value)], out changed, out reason);

    /// <summary>Changes several parameters at run time, or none of them.</summary>
    public bool TrySetAll(
        IEnumerable<(string Name, ParameterValue Value)> changes,
        [NotNullWhen(true)] out ParameterSet? changed,
        [NotNullWhen(false)] out string? reason)
    {
        var next = new ParameterSet(new(values));
        reason = changes.Select(change => next.Store(change.Name, change.Value)).FirstOrDefault(fault => fault is not null)
            ?? PlannerParameters.All.Where(parameter => parameter.IsReadOnly && next[parameter] != this[parameter])
                .Select(parameter => $"{parameter.Name} is read-only; set it when the node starts").FirstOrDefault()
            ?? next.CellSizeFault();
        changed = reason is null ? next : null;
        return reason is null;
    }

    private static bool IsForeign(string name) =>
        Wording.Nearest(name, PlannerParameters.All.Select(known => known.Name)) is null;

    // A shared section has other nodes' names too, but to pass over a misspelt size would mean planning for
    // smaller robots.
    private static bool IsSlipForSize(string name) =>
        Wording.IsSlipFor(name, PlannerParameters.RobotRadius.Name)
        || Wording.IsSlipFor(name, PlannerParameters.SafetyMargin.Name);

    private string? Store(string name, ParameterValue? value)
    {
        if (PlannerParameters.Find(name) is not { } parameter)
            return $"unknown parameter {Wording.Quote(name)}{Wording.Suggestion(name, PlannerParameters.All.Select(known => known.Name))}";
        if (value is not null && parameter.Accept(value) is { } accepted)
        {
            values[parameter] = accepted;
            return null;
        }
        return $"{name} must be {parameter.Allowed}, but is " + value switch
        {
            null => "a nested list",
            ParameterValue.Text { Value: "" } => "empty",
            ParameterValue.Text text => $"the text {Wording.Quote(text.Value)}",
            _ => Wording.Printable(value.ToString()),
        };
    }

    private string? CellSizeFault()
    {
        const double RoundingSlack = 1e-9;
        var fleet = FleetOptions;
        return fleet.CellSize > 0 && fleet.CellSize < (2 * fleet.Footprint) - RoundingSlack
            ? $"cell_size {fleet.CellSize} is less than two footprints, 2 x (robot_radius + safety_margin) = {2 * fleet.Footprint:0.####} m; "
                + "raise it, or use 0 to derive it"
            : null;
    }
}
