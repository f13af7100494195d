using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Transport;
using Serilog.Events;

namespace MaCbs.Ros;

/// <summary>A node's command line, as <c>ros2 run</c> and <c>ros2 launch</c> write it. <c>--ros-args</c> itself may be left out.</summary>
internal sealed class RosArguments
{
    private static readonly string[] Options = ["--ros-args", "--remap", "--param", "--params-file", "--log-level"];

    private readonly List<string> parameterFiles = [];
    private readonly List<string> parameters = [];
    private readonly string[] plannersAbove;

    /// <exception cref="InputException">An argument is not understood.</exception>
    public RosArguments(string nodeName, IEnumerable<string> arguments)
    {
        List<string> remappings = [], logLevels = [];
        var words = new Queue<string>(arguments);
        while (words.TryDequeue(out var word))
        {
            var values = word switch
            {
                "-r" or "--remap" => remappings,
                "-p" or "--param" => parameters,
                "--params-file" => parameterFiles,
                "--log-level" => logLevels,
                // These set up parts of rcl that have no counterpart here.
                "-e" or "--enclave" or "--log-config-file" or "--log-file-name" => [],
                "--enable-rosout-logs" or "--disable-rosout-logs" or "--enable-external-lib-logs" or "--disable-external-lib-logs" => null,
                "--ros-args" or "--" or "--enable-stdout-logs" or "--disable-stdout-logs" => null,
                _ => throw new InputException($"unknown argument {Wording.Quote(word)}{Wording.Suggestion(word, Options)}"),
            };
            UsesRosout = word == "--enable-rosout-logs" || (UsesRosout && word != "--disable-rosout-logs");
            values?.Add(words.TryDequeue(out var value) ? value : throw new InputException($"{word} needs a value"));
        }

        Names = new NodeNames(nodeName, remappings);

        var spaces = Names.Namespace.Split('/', StringSplitOptions.RemoveEmptyEntries);
        plannersAbove = nodeName == PlannerParameters.NodeName ? []
            : [.. Enumerable.Range(0, spaces.Length + 1).Select(depth => string.Join('/', [.. spaces[..depth], PlannerParameters.NodeName]))];

        // A level for the node's own logger wins over one for all.
        foreach (var setting in logLevels.Select(text => text.Split(":=", 2)).OrderBy(setting => setting.Length))
        {
            var level = ParseLevel(setting[^1]);
            if (setting.Length == 1 || setting[0] == LoggerName)
                LogLevel = level;
        }
    }

    public NodeNames Names { get; }

    /// <summary>The node's full name with dots, as ROS 2 names its logger.</summary>
    public string LoggerName => Names.FullName[1..].Replace('/', '.');

    public bool UsesRosout { get; } = true;

    public LogEventLevel LogLevel { get; } = LogEventLevel.Information;

    /// <summary>The defaults, then each file, then each <c>-p</c>. A wrong setting is left out, and told to <paramref name="warn"/>.</summary>
    /// <exception cref="InputException">A file cannot be read. To go on without any of it could mean planning for smaller robots.</exception>
    /// <remarks>A robot's node must agree with its planner, so what a file sets for a planner above it lies under what it sets for the node.</remarks>
    public ParameterSet ReadParameters(Action<string> warn)
    {
        var settings = new List<ParameterSetting>();
        foreach (var path in parameterFiles)
        {
            var own = ParameterFile.Read(path).SettingsFor(Names.FullName, plannersAbove);
            if (own.Count == 0)
                warn($"{path}: sets nothing for {Names.FullName}; put its parameters under that name or under /**");
            settings.AddRange(own);
        }
        foreach (var argument in parameters)
        {
            try
            {
                if (ParameterSetting.Parse(argument, Names.Name) is { } setting)
                    settings.Add(setting);
            }
            catch (InputException fault)
            {
                warn(fault.Message);
            }
        }
        return ParameterSet.Load(settings, warn);
    }

    private static LogEventLevel ParseLevel(string text) => text.ToLowerInvariant() switch
    {
        "debug" => LogEventLevel.Debug,
        "info" => LogEventLevel.Information,
        "warn" or "warning" => LogEventLevel.Warning,
        "error" => LogEventLevel.Error,
        "fatal" => LogEventLevel.Fatal,
        _ => throw new InputException($"--log-level must be debug, info, warn, error or fatal, but is {Wording.Quote(text)}"),
    };
}
