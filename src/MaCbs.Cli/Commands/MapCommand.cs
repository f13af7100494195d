using System.CommandLine;
using MaCbs.Fleet.Graphs;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Maps;
using MaCbs.Views.Pages;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs map</c>: how a map was read, and the roadmap made from it.</summary>
internal static class MapCommand
{
    public static Command Create() => SharedOptions.Command(
        "map", "Shows how a map_server map is read, and the roadmap made from it.", [.. SharedOptions.Floor, SharedOptions.Html], Run);

    private static int Run(Invocation call)
    {
        var options = call.ReadParameters().FleetOptions;
        var (map, unexplored) = MapFile.ReadCounted(call.MapPath!, call.Warn);
        var cells = CellCounts.Of(map, options.OccupiedThreshold);
        var planner = call.MakePlanner(map, call.ReadKeepOut(), isSurvey: true);
        var roadmap = planner.Roadmap;

        List<string> facts =
        [
            $"{map.Width} x {map.Height} cells of {map.Resolution} m: "
                + $"{map.Width * map.Resolution:0.##} x {map.Height * map.Resolution:0.##} m from ({map.Origin.X:0.###}, {map.Origin.Y:0.###})",
            $"{cells.Free} free, {cells.Occupied} occupied, {cells.Unknown} unknown",
            $"roadmap for a footprint of {options.Footprint:0.###} m: {roadmap.Vertices.Count} vertices, {roadmap.Edges.Count} edges",
        ];
        facts.ForEach(call.Output.WriteLine);
        var terrains = planner.Site == Fleet.Sites.Site.Empty ? [] : planner.Terrains.Typed.Append(planner.Terrains.Default);
        List<TypeSurvey> surveys = [.. terrains.Select(terrain => SiteSurvey.Of(terrain, planner.Site.Places))];
        foreach (var survey in surveys)
        {
            foreach (var (place, reason) in survey.OutOfReach)
                call.Output.WriteLine(Wording.Printable($"{survey.Name} cannot use {place.Name}: {reason}"));
        }
        if (roadmap.Vertices.Count == 0)
            call.Warn("the roadmap is empty; check robot_radius, safety_margin and allow_unknown, and the map's resolution and negate");

        // The result's counts are map_server's, so that they can be checked against the grid that it publishes.
        var published = cells with { Free = cells.Free + unexplored, Unknown = cells.Unknown - unexplored };
        call.WriteResult(json =>
        {
            json.WriteMap(map, published, roadmap.Vertices, roadmap.Edges);
            json.WriteNumber("unexplored", unexplored);
        });
        if (call.Get(SharedOptions.Html) is { } page)
            MapPage.Write(page, Path.GetFileName(call.GetRequired(SharedOptions.Map)), map, planner, (facts, call.Warnings), surveys);
        return ExitCode.Done;
    }
}
