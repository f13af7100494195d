using System.CommandLine;
using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Maps;
using MaCbs.Views.Pages;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs map</c>: how a map and the layouts were read, and what each type cannot use.</summary>
internal static class MapCommand
{
    public static Command Create() => SharedOptions.Command(
        "map",
        "Shows how a map or a layout is read, and what each type cannot reach. Exits 1 where a place cannot be used.",
        [.. SharedOptions.Floor, SharedOptions.Html, RoadmapExport.Option],
        Run);

    private static int Run(Invocation call)
    {
        (OccupancyMap? Map, int Unexplored) read =
            call.MapPath is { } path ? MapFile.ReadCounted(path, call.Warn) : default;
        var planner = call.MakePlanner(read.Map, call.ReadKeepOut(), isSurvey: true);
        var cells = CellCounts.Of(planner.Map, planner.Options.OccupiedThreshold);
        var roadmap = planner.Roadmap;
        List<Terrain> terrains = planner.Site == Site.Empty ? [] : [.. SiteSurvey.TypesOf(planner.Terrains)];
        var isRoamed = planner.Terrains.Default.Drawn is null
            && (terrains is [] || terrains.Exists(terrain => terrain.Drawn is null));

        List<string> facts =
            [.. planner.HasMap ? FactsOf(planner.Map, cells) : [], .. terrains.Select(LayoutOf).OfType<string>()];
        if (isRoamed)
        {
            facts.Add($"roadmap for a footprint of {planner.Options.Footprint:0.###} m: "
                + $"{roadmap.Vertices.Count} vertices, {roadmap.Edges.Count} edges");
        }
        facts.ForEach(call.Output.WriteLine);
        var surveys = terrains.ConvertAll(terrain => SiteSurvey.Of(terrain, planner.Site.Places));
        surveys.ForEach(survey => SurveyReport.Print(call.Output, survey));
        if (isRoamed && roadmap.Vertices.Count == 0)
            call.Warn("the roadmap is empty; check robot_radius, safety_margin and allow_unknown, and the map's resolution and negate");

        // The result's counts are map_server's, so that they can be checked against the grid that it publishes.
        var published = cells with { Free = cells.Free + read.Unexplored, Unknown = cells.Unknown - read.Unexplored };
        call.WriteResult(json =>
        {
            if (planner.HasMap)
            {
                json.WriteMap(planner.Map, published, roadmap.Vertices, roadmap.Edges);
                json.WriteNumber("unexplored", read.Unexplored);
            }
            json.WriteObjects("types", surveys, survey => SurveyReport.Write(json, survey));
        });
        if (call.Get(RoadmapExport.Option) is { } export)
            RoadmapExport.Write(call, planner, export);
        if (call.Get(SharedOptions.Html) is { } page)
            MapPage.Write(
                page, Path.GetFileName(call.MapPath ?? call.SitePath), planner, (facts, call.Warnings), surveys);
        return surveys.TrueForAll(survey => survey.OutOfReach is []) ? ExitCode.Done : ExitCode.FellShort;
    }

    private static string[] FactsOf(OccupancyMap map, CellCounts cells) =>
    [
        $"{map.Width} x {map.Height} cells of {map.Resolution} m: "
            + $"{map.Width * map.Resolution:0.##} x {map.Height * map.Resolution:0.##} m "
            + $"from ({map.Origin.X:0.###}, {map.Origin.Y:0.###})",
        $"{cells.Free} free, {cells.Occupied} occupied, {cells.Unknown} unknown",
    ];

    private static string? LayoutOf(Terrain terrain) => terrain.Type.Layout is { Nodes.Count: > 0 } layout
        ? Wording.Printable($"layout for {SiteSurvey.NameOf(terrain)}: {Wording.Count(layout.Nodes.Count, "node")} and "
            + $"{Wording.Count(layout.Edges.Count, "edge")}, from {Path.GetFileName(layout.Source)}")
        : null;
}
