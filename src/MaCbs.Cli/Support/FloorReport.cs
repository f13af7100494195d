using MaCbs.Cli.Results;
using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Layouts;
using MaCbs.Formats.Maps;
using MaCbs.Views.Pages;

namespace MaCbs.Cli;

/// <summary>What <c>macbs map</c> prints and stores of one floor.</summary>
internal sealed class FloorReport
{
    private readonly CellCounts cells;
    private readonly IReadOnlyDictionary<string, LiftSurvey> lifts;

    /// <param name="planner">The floor's.</param>
    /// <param name="lifts">By type. None on a site of one floor.</param>
    public FloorReport(FleetPlanner planner, IReadOnlyDictionary<string, LiftSurvey> lifts)
    {
        Planner = planner;
        this.lifts = lifts;
        cells = CellCounts.Of(planner.Map, planner.Options.OccupiedThreshold);
        List<Terrain> terrains = planner.Site == Site.Empty ? [] : [.. SiteSurvey.TypesOf(planner.Terrains)];
        IsRoamed = planner.Terrains.Default.Drawn is null && (terrains is [] || terrains.Contains(planner.Terrains.Default));
        Facts = [.. planner.HasMap ? FactsOf(planner.Map, cells) : [], .. terrains.Select(LayoutOf).OfType<string>()];
        if (planner.Site == Site.Empty)
            Facts.Add(MapPage.RoadmapFact(planner.Terrains.Default));
        if (planner.Site is { Thresholds: not [] } site)
            Facts.Add($"{Wording.Count(site.Lifts.Count, "lift")} and {Wording.Count(site.Doors.Count, "door")}");
        Surveys = [.. terrains.Select(Survey).Select(WithClosedZones)];
    }

    public FleetPlanner Planner { get; }

    public string Name => Planner.Site.Floor;

    /// <summary>Whether robots with no type may use the roadmap of the map.</summary>
    public bool IsRoamed { get; }

    public List<string> Facts { get; }

    public List<TypeSurvey> Surveys { get; }

    public void Print(TextWriter output)
    {
        if (Name != "")
            output.WriteLine(Wording.Printable($"floor {Name}:"));
        Facts.ForEach(output.WriteLine);
        foreach (var survey in Surveys)
        {
            if (survey.Layout is null)
                output.WriteLine(Wording.Printable(MapPage.RoadmapFact(survey.Terrain)));
            foreach (var (lift, reason) in UnusableLifts(survey))
                output.WriteLine(Wording.Printable($"{survey.Name} cannot use the lift {lift}: {reason}"));
            SurveyReport.Print(output, survey);
        }
    }

    /// <param name="unexplored">The cells that map_server would publish as free, and that are taken for unknown.</param>
    public MapResult ToResult(int unexplored)
    {
        var types = Surveys.Select(survey =>
            SurveyReport.ResultOf(survey) with { UnusableLifts = Name == "" ? null : UnusableLifts(survey) });
        var result = new MapResult(Floor: Name.NullIfEmpty(), Types: types);
        return !Planner.HasMap ? result : result with
        {
            Width = Planner.Map.Width,
            Height = Planner.Map.Height,
            Resolution = Planner.Map.Resolution,
            Origin = Planner.Map.Origin,

            // The result's counts are map_server's, so that they can be checked against the grid that it publishes.
            Cells = cells with { Free = cells.Free + unexplored, Unknown = cells.Unknown - unexplored },
            Unexplored = unexplored,
            Vertices = Planner.Roadmap.Vertices,
            Edges = Planner.Roadmap.Edges.Select(edge => new[] { edge.A.Index, edge.B.Index }),
        };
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

    private TypeSurvey Survey(Terrain terrain)
    {
        var places = Planner.Site.Places;
        var survey = SiteSurvey.Of(terrain, places);
        if (lifts.GetValueOrDefault(terrain.Type.Name)?.Served is not { } served || served.Contains(Name))
            return survey;
        var reason = $"no lift that it can use leads to {Wording.Quote(Name)} from {LayoutFile.Listed(served)}";
        var admitting = places.Where(place => place.Admits(terrain.Type.Name));
        return survey with { OutOfReach = [.. admitting.Select(place => (place, reason))] };
    }

    private TypeSurvey WithClosedZones(TypeSurvey survey)
    {
        if (ClosedSurvey.Of(survey.Terrain, Planner.Site) is not { } closed)
            return survey;
        var closedOff =
            from place in Planner.Site.Places.Except(survey.OutOfReach.Select(each => each.Place))
            where place.Admits(survey.Terrain.Type.Name)
            let reason = closed.WhyOutOfReach(place)
            where reason is not null
            select (place, reason);
        return survey with { Closed = closed, ClosedOff = [.. closedOff] };
    }

    private IEnumerable<UnusableLift> UnusableLifts(TypeSurvey survey) =>
        from each in lifts.GetValueOrDefault(survey.Terrain.Type.Name)?.Unusable ?? []
        where each.Floor == Name
        select new UnusableLift(each.Lift.Name, each.Reason);
}
