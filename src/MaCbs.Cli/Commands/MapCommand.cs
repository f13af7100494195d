using System.CommandLine;
using MaCbs.Cli.Results;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Graphs;
using MaCbs.Views.Pages;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs map</c>: how a map and the layouts were read, and what each type cannot use.</summary>
internal static class MapCommand
{
    public static Command Create() => SharedOptions.Command(
        "map",
        "Shows how a map or a layout is read, and what each type cannot reach. Exits 1 where a place cannot be used.",
        [.. SharedOptions.Floor, SharedOptions.FloorName, SharedOptions.Html, RoadmapExport.Option],
        Run);

    private static int Run(Invocation call)
    {
        var export = call.Get(RoadmapExport.Option);
        if (export is not null)
            RoadmapExport.RequireName(export, call.ReadSite());
        var chosen = export is null ? call.ReadChosenFloor() : call.RequireFloor("--export");
        var building = call.MakeBuilding(call.ReadSite(), isSurvey: true);
        var lifts = building.Floors.Where(_ => building.Floors.Count > 1)
            .SelectMany(floor => SiteSurvey.TypesOf(floor.Terrains))
            .Select(terrain => terrain.Type.Name)
            .Distinct()
            .ToDictionary(type => type, type => new LiftSurvey(building, type));
        var planners = chosen is null ? building.Floors : [building[chosen]];
        List<FloorReport> reports = [.. planners.Select(planner => new FloorReport(planner, lifts))];
        foreach (var report in reports)
        {
            report.Print(call.Output);
            if (report is { IsRoamed: true, Planner.Roadmap.Vertices.Count: 0 })
            {
                call.Warn("the roadmap is empty; check robot_radius, safety_margin and allow_unknown, "
                    + "and the map's resolution and negate");
            }
        }

        var results = reports.ConvertAll(report => report.ToResult(call.ReadMaps(report.Name).Unexplored));
        call.WriteResult(results is [var only] ? only : new MapResult(Floors: results), ResultJson.Default.MapResult);
        if (export is not null)
            RoadmapExport.Write(call, planners[0], export);
        if (call.Get(SharedOptions.Html) is { } page)
        {
            var title = Path.GetFileName(call.MapPath ?? call.SitePath);
            var floors = reports.ConvertAll(report => new SurveyedFloor(report.Planner, report.Facts, report.Surveys));
            MapPage.Write(page, title, floors, call.Warnings);
        }
        var surveys = reports.SelectMany(report => report.Surveys);
        return surveys.All(survey => survey.OutOfReach is []) ? ExitCode.Done : ExitCode.FellShort;
    }
}
