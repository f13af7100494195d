using System.CommandLine;
using MaCbs.Fleet;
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

    public static Option<int?> Seed { get; } = new("--seed")
    {
        HelpName = "K",
        Description = "Chooses all that is random. Default: 1.",
        CustomParser = OptionValues.Whole,
    };

    public static Option[] Options => [MissionPath, Robots, Seed];

    /// <summary>A fleet whose names are ROS namespaces. Without any of the options it has no robot.</summary>
    public static FleetChoice Read(Invocation call, OccupancyMap map, FleetOptions options, OccupancyMap? keepOut)
    {
        var choice = (call.Get(MissionPath), call.Get(Robots) ?? call.Get(Seed)) switch
        {
            (null, null) => new FleetChoice(new Mission([], [])),
            ({ } path, null) => new FleetChoice(MissionFile.Read(path, call.Warn)),
            (null, _) => AtRandom(call, new FleetPlanner(map, options, keepOut), double.PositiveInfinity),
            _ => throw new InputException("give either --mission, or --robots with its options"),
        };
        RequireNamespaces(choice.Mission, "rename it");
        return choice;
    }

    /// <param name="seconds">How long the goals keep coming.</param>
    public static FleetChoice AtRandom(Invocation call, FleetPlanner planner, double seconds)
    {
        var robots = call.Get(Robots) ?? 0;
        if (robots is < 1 or > MapfSolver.MaxAgents)
            throw new InputException($"random goals need --robots from 1 to {MapfSolver.MaxAgents}");
        var goals = new EndlessGoals(planner, call.Get(Seed) ?? 1, seconds);
        var mission = goals.Begin(robots);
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
