using System.CommandLine;
using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Transport;

namespace MaCbs.Cli;

/// <summary>One run of a command: its arguments, the files that the shared options name, and where it prints.</summary>
internal sealed class Invocation(ParseResult parsed)
{
    /// <summary>For the summary.</summary>
    public TextWriter Output => parsed.InvocationConfiguration.Output;

    /// <summary>For warnings and progress.</summary>
    public TextWriter Errors => parsed.InvocationConfiguration.Error;

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T GetRequired<T>(Option<T> option) => parsed.GetRequiredValue(option);

    public T GetRequired<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public List<string> Warnings { get; } = [];

    public void Warn(string message)
    {
        Warnings.Add(message);
        Errors.WriteLine($"warning: {Wording.Printable(message)}");
    }

    public OccupancyMap ReadMap() => MapFile.Read(GetRequired(SharedOptions.Map), Warn);

    public OccupancyMap? ReadKeepOut() => Get(SharedOptions.KeepOut) is { } path ? MapFile.Read(path, Warn) : null;

    public Mission ReadMission() => MissionFile.Read(GetRequired(SharedOptions.Mission), Warn);

    /// <summary>With a leading slash.</summary>
    public string ReadNamespace()
    {
        var given = Get(SharedOptions.Namespace) ?? "";
        return given.Trim('/') is var path && path != "" && NodeNames.Fault(path) is { } fault
            ? throw new InputException($"{Wording.Quote(given)} cannot be a ROS namespace: {fault}")
            : $"/{path}";
    }

    /// <summary>The defaults, then each <c>--params-file</c>, then each <c>-p</c>.</summary>
    public ParameterSet ReadParameters()
    {
        var fromFiles = (Get(SharedOptions.ParamsFiles) ?? []).SelectMany(ReadSettings);
        var fromArguments = (Get(SharedOptions.Params) ?? []).Select(argument => ParameterSetting.Parse(argument)
            ?? throw new InputException($"-p {Wording.Quote(argument)}: the only node here is {PlannerParameters.NodeName}"));
        return ParameterSet.Load(fromFiles.Concat(fromArguments), fault => throw new InputException(fault));
    }

    /// <summary>Writes the members of the JSON object for <c>--out</c>, if that was given.</summary>
    public void WriteResult(Action<Utf8JsonWriter> writeMembers)
    {
        if (Get(SharedOptions.Out) is { } path)
            JsonFile.Write(path, writeMembers);
    }

    // A command has no namespace, so it takes that of the file's planner, and the node's own file serves it unchanged.
    private IReadOnlyList<ParameterSetting> ReadSettings(string path)
    {
        const string Node = "/" + PlannerParameters.NodeName;
        var file = ParameterFile.Read(path);
        var planners = file.NodeNames.Where(name => name.EndsWith(Node, StringComparison.Ordinal)).ToList();
        if (planners.Count > 1 && !planners.Contains(Node))
            throw InputException.In(path, $"has parameters for several planners ({string.Join(", ", planners)}); give a file with one");
        var settings = file.SettingsFor(planners switch
        {
            [] => file.ExampleOf(PlannerParameters.NodeName) ?? Node,
            [var only] => only,
            _ => Node,
        });
        if (settings.Count == 0)
            Warn($"{path}: sets nothing for {PlannerParameters.NodeName}; put its parameters under that name or under /**");
        return settings;
    }
}
