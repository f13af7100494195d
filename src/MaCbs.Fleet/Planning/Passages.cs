using MaCbs.Fleet.Floors;

namespace MaCbs.Fleet.Planning;

/// <summary>The moves open to one search: ramps from its start, the lanes, and ramps to its place.</summary>
/// <param name="maker">Has the robot's lanes.</param>
/// <param name="start">Where the search begins.</param>
/// <param name="toGo">Null where no place is sought.</param>
/// <param name="mayEnter">Whether the moves may lead to the place itself, and not only towards it.</param>
internal sealed class Passages(PassageMaker maker, Pose start, CostToGo? toGo, bool mayEnter)
{
    private readonly Lanes lanes = maker.Lanes;
    private readonly Dictionary<int, Passage?> byLane = [];
    private readonly Dictionary<Run[], Passage?> toPlace = [];
    private readonly Dictionary<(double Heading, Passage Next), Passage?> turns = [];

    /// <summary>The first moves. None leads where the place cannot be reached from.</summary>
    public List<Passage> Departures(Effort effort)
    {
        List<Passage> departures = [];
        foreach (var (runs, vertex) in Slipways.From(start, toGo is null ? lanes.ShortRamp : lanes.LongRamp, lanes, effort))
        {
            var onward = toGo?.From(vertex, runs[^1].Heading, runs[^1].Gear) ?? 0;
            if (double.IsFinite(onward))
                Add(start.Yaw, maker.ToVertex(runs, vertex, onward), departures);
        }
        if (mayEnter && toGo is not null)
            AddDirectWays(toGo.Place, effort, departures);
        return departures;
    }

    public void After(Passage passage, List<Passage> found)
    {
        found.Clear();
        if (passage.Next is { } next)
            found.Add(next);
        var vertex = passage.Vertex;
        if (vertex == Passage.NoVertex)
            return;
        for (var lane = lanes.FirstFrom(vertex); lane < lanes.FirstFrom(vertex + 1); lane++)
        {
            if (lanes.CanTurn(vertex, passage.Heading, lanes[lane].Heading))
                Add(passage.Heading, Along(lane), found);
        }
        foreach (var (runs, _) in mayEnter && toGo is not null ? toGo.RampsFrom(vertex) : [])
        {
            if (lanes.CanTurn(vertex, passage.Heading, runs[0].Heading))
                Add(passage.Heading, RampToPlace(runs), found);
        }
    }

    private void Add(double heading, Passage? next, List<Passage> found)
    {
        if (next is not null && lanes.Model.HasShape)
        {
            if (!turns.ContainsKey((heading, next)))
                turns[(heading, next)] = maker.After(heading, next);
            next = turns[(heading, next)];
        }
        if (next is not null)
            found.Add(next);
    }

    private void AddDirectWays(Pose place, Effort effort, List<Passage> departures)
    {
        var terrain = lanes.Terrain;
        var line = new Segment(start.Position, place.Position);
        if (line.Length <= Floor.Tolerance)
        {
            if (!lanes.Model.IsAt(start, place) && maker.TurnAtPlace(start.Yaw, place) is { } turn)
                departures.Add(turn);
            return;
        }
        foreach (var gear in terrain.Gears)
        {
            var run = new Run(line, gear);
            var fits = terrain.Fit is null ? terrain.Fits(run) : new Manoeuvres(lanes, [], effort).Allows(start, run);
            if (fits && terrain.Rules.OneWayAgainst(line) is null)
                Add(start.Yaw, maker.ToPlace([run], place), departures);
        }
    }

    private Passage? Along(int lane)
    {
        if (byLane.TryGetValue(lane, out var passage))
            return passage;
        passage = maker.ToVertex([lanes.RunOf(lane)], lanes[lane].To, toGo?.After(lane) ?? 0);
        byLane[lane] = passage;
        return passage;
    }

    private Passage? RampToPlace(Run[] runs)
    {
        if (!toPlace.ContainsKey(runs))
            toPlace[runs] = maker.ToPlace(runs, toGo!.Place);
        return toPlace[runs];
    }
}
