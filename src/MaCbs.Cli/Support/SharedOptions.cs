using System.CommandLine;

namespace MaCbs.Cli;

/// <summary>The options that several commands have. <see cref="Invocation"/> reads them.</summary>
internal static class SharedOptions
{
    public static Option<string> Map { get; } = new("--map")
    {
        HelpName = "M.yaml",
        Description = "A map_server map. It may be left out where the site has a layout or floors.",
    };

    public static Option<string> KeepOut { get; } = new("--keepout")
    {
        HelpName = "K.yaml",
        Description = "A keep-out mask in map_server form, of any size and origin. Its occupied cells are blocked.",
    };

    public static Option<string> Site { get; } = new("--site")
    {
        HelpName = "S.yaml",
        Description = "A site file: robots' types, places, zones, floors, lifts and doors.",
    };

    public static Option<string> SpeedMask { get; } = new("--speed-mask")
    {
        HelpName = "M.yaml",
        Description = "A Nav2 speed mask in map_server form. A cell of n limits a robot to 100 - n per cent of its top speed.",
    };

    public static Option<string> FloorName { get; } =
        new("--floor") { HelpName = "NAME", Description = "One of the site's floors." };

    /// <summary>All that a floor is made of.</summary>
    public static Option[] Floor => [Map, KeepOut, Site, SpeedMask];

    public static Option<string> Mission { get; } = RequiredFile("--mission", "F.yaml", "The robots, with their starts and goals.");

    public static Option<string[]> ParamsFiles { get; } = new("--params-file")
    {
        HelpName = "F.yaml",
        Description = "A ROS 2 parameter file. Of several, the later wins.",
    };

    public static Option<string[]> Params { get; } = new("--param", "-p")
    {
        HelpName = "name:=value",
        Description = "Sets one parameter, over any file. May be repeated.",
    };

    public static Option<string> Html { get; } = new OutputOption("--html", "html")
    {
        HelpName = "F.html",
        Description = "Draws the result on a page that needs no other file.",
    };

    public static Option<string> Out { get; } =
        new OutputOption("--out", "json") { HelpName = "F.json", Description = "Writes the result as JSON." };

    public static Option<string> Namespace { get; } = new("--namespace") { HelpName = "N", Description = "The planner's namespace." };

    public static Option<string> RequiredFile(string name, string example, string description) =>
        new(name) { HelpName = example, Description = description, Required = true };

    /// <summary>A command with its own options, then <c>--params-file</c>, <c>-p</c> and, for a result in JSON, <c>--out</c>.</summary>
    public static Command Command(string name, string description, IEnumerable<Option> options, Func<Invocation, int> run, bool hasJsonResult = true)
    {
        var command = new Command(name, description);
        foreach (var option in options.Concat(hasJsonResult ? [ParamsFiles, Params, Out] : [ParamsFiles, Params]))
            command.Add(option);
        command.SetAction(parsed =>
        {
            OutputOption.CheckAll(parsed);
            return run(new Invocation(parsed));
        });
        return command;
    }
}
