using System.CommandLine;
using System.Text.Json.Serialization.Metadata;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Layouts;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Sites;
using MaCbs.Ros.Transport;

namespace MaCbs.Cli;

/// <summary>One run of a command: its arguments, the files that the shared options name, and where it prints.</summary>
internal sealed class Invocation(ParseResult parsed)
{
    private const int MostEdgesExplained = 10;

    private readonly Dictionary<string, FloorMaps> maps = [];
    private ParameterSet? parameters;
    private Building? building;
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

    /// <summary>That of <c>--map</c>. Null where there is none, and the site's floors or layouts stand in for it.</summary>
    public string? MapPath
    {
        get
        {
            var given = Get(SharedOptions.Map) ?? UsualMapPath;
            return given is not null || ReadSite().Floors is not [] || ReadSite().Layouts.Any(layout => layout.Nodes is not [])
                ? given
                : throw new InputException("'--map' is required, unless the site file has a layout or floors");
        }
    }

    /// <summary>The map that counts where the user names none.</summary>
    public string? UsualMapPath { get; set; }

    /// <summary>The site's floors, or else the one that <c>--map</c> and the masks' options describe.</summary>
    public IReadOnlyList<SiteFloor> ReadFloors()
    {
        if (ReadSite().Floors is [])
        {
            var only = new SiteFloor("") { MapFile = MapPath };
            return [only with { KeepOutFile = Get(SharedOptions.KeepOut), SpeedMaskFile = Get(SharedOptions.SpeedMask) }];
        }
        Refuse(
            [SharedOptions.Map, SharedOptions.KeepOut, SharedOptions.SpeedMask],
            "a site that has floors; name each floor's map, keep_out and speed_mask under 'floors'");
        return ReadSite().Floors;
    }

    /// <summary>The floor that <c>--floor</c> names, or null without that option.</summary>
    public string? ReadChosenFloor()
    {
        var floors = FloorNames.Of(ReadSite());
        return Get(SharedOptions.FloorName) switch
        {
            null => null,
            var name when floors.Contains(name) => name,
            var name => throw new InputException($"--floor: {FloorNames.Unknown(name, floors)}"),
        };
    }

    /// <summary>Like <see cref="ReadChosenFloor"/>, for something that needs one floor.</summary>
    public string RequireFloor(string what) => ReadChosenFloor() ?? FloorNames.Of(ReadSite()) switch
    {
        [var only] => only,
        var all => throw new InputException($"{what} is for one floor, so give --floor: {LayoutFile.Listed(all)}"),
    };

    /// <summary>One floor's map and masks. Each file is read once.</summary>
    public FloorMaps ReadMaps(string floor) => maps.Remember(
        floor, long.MaxValue, () => BuildingFiles.RequireMaps(ReadFloors().First(each => each.Name == floor), Warn));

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

    /// <summary>The planners of the floors, with the maps and the site that the options name.</summary>
    public Building ReadBuilding()
    {
        building ??= MakeBuilding(ReadSite());
        return building;
    }

    /// <summary>Like <see cref="ReadBuilding"/>, but it is made anew.</summary>
    /// <param name="chosen">In place of the site that the options name. It has the same floors.</param>
    /// <param name="isSurvey">
    /// Whether a zone that traps robots is only warned of, and the caller lists the unused edges.
    /// </param>
    public Building MakeBuilding(Site chosen, bool isSurvey = false)
    {
        var made = Building.Of(chosen, ReadParameters().FleetOptions, floor => ReadMaps(floor.Name));
        var fault = BuildingSurvey.FindFault(made);
        if (fault is not null && !isSurvey)
            throw new InputException(fault);
        var risks = DrivingMargin.RisksOf(chosen).Append(made.Options.DrivingRisk).Append(fault).OfType<string>();
        var unused = made.Floors.SelectMany(floor => SiteSurvey.UnusedEdges(floor.Terrains, MostEdgesExplained));
        foreach (var warning in risks.Concat(chosen.Remarks).Concat(isSurvey ? [] : unused.Distinct()))
            Warn(warning);
        return made;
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

    public Mission ReadMission(string path, bool hasOtherJobs = false)
    {
        var mission = MissionFile.Read(path, Warn, ReadSite(), hasOtherJobs);
        return mission.Events.Any(each => each is GoalEvent { Place: not null }) ? mission.FittedTo(ReadBuilding()) : mission;
    }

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

    /// <summary>Writes the file of <c>--out</c>, if that was given.</summary>
    public void WriteResult<T>(T result, JsonTypeInfo<T> type)
    {
        if (Get(SharedOptions.Out) is { } path)
            JsonFile.Write(path, result, type);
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
