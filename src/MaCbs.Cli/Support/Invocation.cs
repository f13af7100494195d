using System.CommandLine;
using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Sites;
using MaCbs.Ros.Transport;

namespace MaCbs.Cli;

/// <summary>One run of a command: its arguments, the files that the shared options name, and where it prints.</summary>
internal sealed class Invocation(ParseResult parsed)
{
    private const int MostEdgesExplained = 10;

    private ParameterSet? parameters;
    private Site? site;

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

    /// <summary>That of <c>--map</c>. Null where there is none, and the site's layouts stand in for it.</summary>
    public string? MapPath => Get(SharedOptions.Map) ?? (ReadSite().Layouts.Any(layout => layout.Nodes.Count > 0)
        ? null
        : throw new InputException("'--map' is required, unless the site file has a layout"));

    /// <inheritdoc cref="MapPath"/>
    public OccupancyMap? ReadMap() => MapPath is { } path ? MapFile.Read(path, Warn) : null;

    public OccupancyMap? ReadKeepOut() => Get(SharedOptions.KeepOut) is { } path ? MapFile.ReadMask(path, Warn) : null;

    public OccupancyMap? ReadSpeedMask() =>
        Get(SharedOptions.SpeedMask) is { } path ? MapFile.ReadMask(path, Warn) : null;

    /// <summary>That of <c>--site</c>, or else of the parameter <c>site_file</c>. Empty for none.</summary>
    public string SitePath => Get(SharedOptions.Site) ?? (ReadParameters().SitePath() is { Length: > 0 } path ? path : UsualSitePath);

    /// <summary>The site file that counts where the user names none.</summary>
    public string UsualSitePath { get; set; } = "";

    public Site ReadSite()
    {
        site ??= SitePath == "" && Get(SharedOptions.Site) is null ? Site.Empty : SiteFile.Read(SitePath);
        return site;
    }

    /// <summary>Refuses options that would be without effect.</summary>
    /// <param name="options">None of them may have been given.</param>
    /// <param name="mode">What they do not go with.</param>
    public void Refuse(IEnumerable<Option> options, string mode)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
            throw new InputException($"{given.Name} does not go with {mode}");
    }

    /// <summary>The planner for a map, with the masks and the site that the options name.</summary>
    /// <param name="map">The floor, or null for a site that its layouts describe.</param>
    /// <param name="keepOut">As <see cref="ReadKeepOut"/> gave it.</param>
    /// <param name="isSurvey">
    /// Whether a zone that traps robots is only warned of, and the caller lists the unused edges.
    /// </param>
    /// <param name="site">In place of the one that the options name.</param>
    public FleetPlanner MakePlanner(OccupancyMap? map, OccupancyMap? keepOut, bool isSurvey = false, Site? site = null)
    {
        var mask = ReadSpeedMask() is { } grid ? new SpeedMask(grid) : null;
        var planner = new FleetPlanner(map, ReadParameters().FleetOptions, keepOut, site ?? ReadSite(), mask);
        var trap = SiteSurvey.FindTrap(planner.Terrains);
        if (trap is not null && !isSurvey)
            throw new InputException(trap);
        foreach (var warning in
            DrivingMargin.RisksOf(planner.Site).Append(planner.Options.DrivingRisk).Append(trap).OfType<string>())
            Warn(warning);
        foreach (var remark in planner.Site.Remarks)
            Warn(remark);
        foreach (var warning in isSurvey ? [] : SiteSurvey.UnusedEdges(planner.Terrains, MostEdgesExplained))
            Warn(warning);
        return planner;
    }

    /// <summary>
    /// For the commands that drive robots. Those that only plan or draw take any margin, with a warning.
    /// </summary>
    public void RequireDrivingMargin()
    {
        DrivingMargin.Require(ReadParameters().FleetOptions);
        DrivingMargin.Require(ReadSite());
    }

    public Mission ReadMission() => ReadMission(GetRequired(SharedOptions.Mission));

    public Mission ReadMission(string path, bool hasOtherJobs = false) => MissionFile.Read(path, Warn, ReadSite(), hasOtherJobs);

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
        if (parameters is not null)
            return parameters;
        var fromFiles = (Get(SharedOptions.ParamsFiles) ?? []).SelectMany(ReadSettings);
        var fromArguments = (Get(SharedOptions.Params) ?? []).Select(argument => ParameterSetting.Parse(argument)
            ?? throw new InputException($"-p {Wording.Quote(argument)}: the only node here is {PlannerParameters.NodeName}"));
        parameters = ParameterSet.Load(fromFiles.Concat(fromArguments), fault => throw new InputException(fault));
        return parameters;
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
        var planners = file.NodeNames.Where(each => each.EndsWith(Node, StringComparison.Ordinal)).ToList();
        if (planners.Count > 1 && !planners.Contains(Node))
            throw InputException.In(path, $"has parameters for several planners ({string.Join(", ", planners)}); give a file with one");
        var name = planners switch
        {
            [] => file.ExampleOf(PlannerParameters.NodeName) ?? Node,
            [var only] => only,
            _ => Node,
        };
        file.RequireSectionFor(name);
        var settings = file.SettingsFor(name);
        if (settings.Count == 0)
            Warn($"{path}: sets nothing for {PlannerParameters.NodeName}; put its parameters under that name or under /**");
        return settings;
    }
}
