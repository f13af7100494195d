using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Transport;
using Serilog.Events;

namespace MaCbs.Ros;

/// <summary>A node's command line, as <c>ros2 run</c> and <c>ros2 launch</c> write it. <c>--ros-args</c> itself may be left out.</summary>
internal sealed class RosArguments
{
    private static readonly string[] Options = ["--ros-args", "--remap", "--param", "--params-file", "--log-level"];

    private readonly List<(bool IsFile, string Text)> parameters = [];
    private readonly List<string> remappings = [];
    private readonly List<string> logLevels = [];
    private readonly List<string> ignored = [];
    private readonly string[] plannersAbove;
    private string? enclave;

    /// <exception cref="InputException">An argument is not understood.</exception>
    public RosArguments(string nodeName, IEnumerable<string> arguments)
    {
        var words = new Queue<string>(arguments);
        var hasBegun = false;
        var hasEnded = false;
        while (words.TryDequeue(out var word))
        {
            if (word is "--ros-args" or "--")
            {
                hasEnded = hasBegun && word == "--";
                hasBegun |= word == "--ros-args";
            }
            else if (hasEnded)
            {
                ignored.Add($"{Wording.Quote(word)} comes after '--', so it is no ROS argument");
            }
            else
            {
                ReadOption(word, words);
            }
        }
        Names = new NodeNames(nodeName, remappings) { Enclave = enclave };

        var spaces = Names.Namespace.Split('/', StringSplitOptions.RemoveEmptyEntries);
        plannersAbove = nodeName == PlannerParameters.NodeName ? []
            : [.. Enumerable.Range(0, spaces.Length + 1).Select(depth => string.Join('/', [.. spaces[..depth], PlannerParameters.NodeName]))];

        // A level for the node's own logger wins over one for all.
        foreach (var setting in logLevels.Select(text => text.Split(":=", 2)).OrderBy(setting => setting.Length))
        {
            if (ParseLevel(setting[^1]) is { } level && (setting.Length == 1 || setting[0] == LoggerName))
                LogLevel = level;
        }
    }

    public NodeNames Names { get; }

    /// <summary>The node's full name with dots, as ROS 2 names its logger.</summary>
    public string LoggerName => Names.FullName[1..].Replace('/', '.');

    public bool UsesRosout { get; private set; } = true;

    public LogEventLevel LogLevel { get; } = LogEventLevel.Information;

    /// <summary>The defaults, then each file and <c>-p</c> in the order given.</summary>
    /// <param name="warn">Hears of what has no effect, such as a name that is like none of ours.</param>
    /// <exception cref="InputException">
    /// A file or a setting is wrong. To go on could mean planning for smaller robots.
    /// </exception>
    /// <remarks>A robot's node must agree with its planner, so what a file sets for a planner above it lies under what it sets for the node.</remarks>
    public ParameterSet ReadParameters(Action<string> warn)
    {
        ignored.ForEach(warn);
        var settings = parameters.SelectMany(each => each.IsFile ? ReadFile(each.Text, warn) : ReadArgument(each.Text));
        return ParameterSet.Load([.. settings], fault => throw new InputException(fault), warn);
    }

    private void ReadOption(string word, Queue<string> rest)
    {
        switch (word)
        {
            case "-r" or "--remap":
                remappings.Add(Value());
                break;
            case "-p" or "--param" or "--params-file":
                parameters.Add((word == "--params-file", Value()));
                break;
            case "--log-level":
                logLevels.Add(Value());
                break;
            case "-e" or "--enclave":
                enclave = Value();
                break;
            case "--enable-rosout-logs" or "--disable-rosout-logs":
                UsesRosout = word == "--enable-rosout-logs";
                break;
            case "--log-config-file" or "--log-file-name":
                ignored.Add($"{word} {Wording.Quote(Value())}: the log goes to standard error and /rosout, and to no file");
                break;
            case "--enable-external-lib-logs" or "--disable-stdout-logs":
                ignored.Add($"{word}: the log goes to standard error and /rosout, and to no file");
                break;
            case "--disable-external-lib-logs" or "--enable-stdout-logs":
                break;
            default:
                throw new InputException($"unknown argument {Wording.Quote(word)}{Wording.Suggestion(word, Options)}");
        }

        string Value() => rest.Count > 0 ? rest.Dequeue() : throw new InputException($"{word} needs a value");
    }

    private IReadOnlyList<ParameterSetting> ReadFile(string path, Action<string> warn)
    {
        var file = ParameterFile.Read(path);
        file.RequireSectionFor([Names.FullName, .. plannersAbove]);
        var settings = file.SettingsFor(Names.FullName, plannersAbove);
        if (settings.Count == 0)
            warn($"{path}: sets nothing for {Names.FullName}; put its parameters under that name or under /**");
        return settings;
    }

    private IReadOnlyList<ParameterSetting> ReadArgument(string argument) =>
        ParameterSetting.Parse(argument, Names.Name) is { } setting ? [setting] : [];

    private static LogEventLevel? ParseLevel(string text) => text.ToLowerInvariant() switch
    {
        "unset" => null,
        "debug" => LogEventLevel.Debug,
        "info" => LogEventLevel.Information,
        "warn" or "warning" => LogEventLevel.Warning,
        "error" => LogEventLevel.Error,
        "fatal" => LogEventLevel.Fatal,
        _ => throw new InputException($"--log-level must be debug, info, warn, error or fatal, but is {Wording.Quote(text)}"),
    };
}
