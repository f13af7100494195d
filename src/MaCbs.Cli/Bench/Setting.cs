using MaCbs.Formats.Parameters;

namespace MaCbs.Cli.Bench;

/// <summary>One combination of the swept values.</summary>
/// <param name="Parameters">Every parameter, swept or not.</param>
/// <param name="Swept">The parameters that tell it from the sweep's other settings.</param>
internal sealed record Setting(ParameterSet Parameters, IReadOnlyList<Parameter> Swept)
{
    /// <summary>The parameters that a run records, which include all that can change it.</summary>
    /// <remarks>They are the CSV's columns, so a change to them keeps earlier sweeps from being resumed.</remarks>
    public static IReadOnlyList<Parameter> Relevant { get; } =
    [
        .. new[]
        {
            "merge_bound", "solver", "improvements", "suboptimality", "time_limit", "fallback", "threads", "memory_limit",
            "allow_rotations", "robot_radius", "safety_margin", "max_speed", "max_acceleration", "max_turn_rate",
            "cell_size", "occupied_threshold", "allow_unknown", "base_frame", "pose_timeout", "stall_timeout",
            "state_file", "stamped_cmd_vel",
        }.Select(name => PlannerParameters.Find(name)!),
    ];

    public string Label => Swept.Count == 0 ? "as given" : string.Join(' ', Swept.Select(parameter => $"{parameter.Name}={TextOf(parameter)}"));

    /// <summary>A value as one would type it after <c>-p</c>.</summary>
    public string TextOf(Parameter parameter) => Parameters[parameter] switch
    {
        ParameterValue.Text text => text.Value,
        ParameterValue.Real { Value: double.PositiveInfinity } => "inf",
        var other => other.ToString(),
    };
}
