using System.CommandLine;
using System.Diagnostics;
using MaCbs.Cli.Results;
using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Formats;
using MaCbs.Views.Pages;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs plan</c>: one timed plan for a mission on a map_server map.</summary>
internal static class PlanCommand
{
    private const int MostRoutesListed = 20;

    public static Command Create() => SharedOptions.Command(
        "plan", "Plans a mission on a map_server map, with no ROS.", [.. SharedOptions.Floor, SharedOptions.Mission, SharedOptions.Html], Run);

    private static int Run(Invocation call)
    {
        var parameters = call.ReadParameters();
        var mission = call.ReadMission();
        foreach (var floor in call.ReadFloors())
            call.ReadMaps(floor.Name);

        var stopwatch = Stopwatch.StartNew();
        var building = call.ReadBuilding();
        var tasks = mission.Tasks.Zip(mission.Robots, (task, robot) => new FloorTask(task, robot.Floor, robot.GoalFloor));
        var plan = BuildingPlan.Make(building, [.. tasks], parameters.SearchOptions);
        var elapsed = stopwatch.Elapsed;

        Summarise(call.Output, plan);
        if (plan.HasBound)
            SearchSummary.Write(call.Output, plan.Search, elapsed);
        var floors = mission.Robots.ToDictionary(robot => robot.Name, robot => robot.Floor);
        call.WriteResult(SolverResult.Of(plan, floors, elapsed), ResultJson.Default.SolverResult);
        if (call.Get(SharedOptions.Html) is { } page)
        {
            var motions = plan.Robots.Zip(mission.Robots, (robot, task) =>
                Motion.Of(robot, task, building[task.Floor].Terrains.Of(robot.Name).Type.Motion));
            FleetPage.Write(page, Path.GetFileName(call.GetRequired(SharedOptions.Mission)), building, motions);
        }
        return plan.Robots.All(robot => robot.Rejection is null) ? ExitCode.Done : ExitCode.FellShort;
    }

    private static void Summarise(TextWriter output, FleetPlan plan)
    {
        var planned = plan.Robots.Where(robot => robot.Rejection is null).ToList();
        foreach (var (name, route, _) in planned.Count <= MostRoutesListed ? planned : [])
        {
            var metres = route.Zip(route.Skip(1), (from, to) => from.Pose.Position.DistanceTo(to.Pose.Position)).Sum();
            output.WriteLine($"{name}: {metres:0.0} m in {route[^1].Departure:0.0} s, {Wording.Count(route.Count, "waypoint")}");
        }
        foreach (var robot in plan.Robots.Where(robot => robot.Rejection is not null))
            output.WriteLine($"{robot.Name}: rejected: {robot.Rejection}");
        output.WriteLine($"{planned.Count} of {Wording.Count(plan.Robots.Count, "robot")} planned"
            + (planned.Count > 0 ? $"; the last is done after {planned.Max(robot => robot.Waypoints[^1].Departure):0.0} s" : ""));
    }
}
