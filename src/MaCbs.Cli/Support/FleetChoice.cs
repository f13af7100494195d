using System.CommandLine;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Ros.Transport;
using MaCbs.Search;
using MaCbs.Simulation;

namespace MaCbs.Cli;

/// <summary>The robots that a command line asks for: a mission's, or a number at random places. The same options give the same fleet.</summary>
/// <param name="Endless">The further goals of robots at random places.</param>
internal sealed record FleetChoice(Mission Mission, EndlessGoals? Endless = null)
{
    public static Option<string> MissionPath { get; } = new("--mission") { HelpName = "F.yaml", Description = SharedOptions.Mission.Description };

    public static Option<int?> Robots { get; } = new("--robots")
    {
        HelpName = "N",
        Description = "In place of a mission: N robots at random places, with endless random goals.",
        CustomParser = OptionValues.Whole,
    };

    public static Option<int?> Stations { get; } = new("--stations")
    {
        HelpName = "K",
        Description = "Makes every second random goal one of K places that all the robots share.",
        CustomParser = OptionValues.Whole,
    };

    public static Option<int?> Seed { get; } = new("--seed")
    {
        HelpName = "K",
        Description = "Chooses all that is random. Default: 1.",
        CustomParser = OptionValues.Whole,
    };

    public static Option[] Options => [MissionPath, Robots, Stations, Seed];

    public static bool IsAtRandom(Invocation call) => (call.Get(Robots) ?? call.Get(Stations) ?? call.Get(Seed)) is not null;

    /// <summary>A fleet whose names are ROS namespaces. Without any of the options it has no robot.</summary>
    public static FleetChoice Read(Invocation call)
    {
        var choice = (call.Get(MissionPath), IsAtRandom(call)) switch
        {
            (null, false) => new FleetChoice(new Mission([], [])),
            ({ } path, false) => new FleetChoice(call.ReadMission(path)),
            (null, _) => AtRandom(call, double.PositiveInfinity),
            _ => throw new InputException("give either --mission, or --robots with its options"),
        };
        RequireNamespaces(choice.Mission, "rename it");
        return choice;
    }

    /// <param name="seconds">How long the goals keep coming.</param>
    public static FleetChoice AtRandom(Invocation call, double seconds)
    {
        var robots = call.Get(Robots) ?? 0;
        if (robots is < 1 or > MapfSolver.MaxAgents)
            throw new InputException($"random goals need --robots from 1 to {MapfSolver.MaxAgents}");
        var stations = call.Get(Stations) ?? 0;
        if (stations < 0)
            throw new InputException($"--stations must be 0 or more, but is {stations}");
        var goals = new EndlessGoals(call.ReadBuilding(), call.Get(Seed) ?? 1, seconds, stations);
        var mission = goals.Begin(robots);
        if (goals.Stations.Count < stations)
            throw new InputException($"the floor has room for about {Wording.Count(goals.Stations.Count, "station")}, not {stations}");
        return mission.Robots.Count == robots
            ? new FleetChoice(mission, goals)
            : throw new InputException($"the floor has room for about {Wording.Count(mission.Robots.Count, "robot")} at random places, not {robots}");
    }

    public static void RequireNamespaces(Mission mission, string advice)
    {
        if (mission.Robots.FirstOrDefault(robot => NodeNames.Fault(robot.Name) is not null) is { Name: var name })
            throw new InputException($"{Wording.Quote(name)} cannot be a ROS namespace: {NodeNames.Fault(name)}; {advice}");
    }
}
