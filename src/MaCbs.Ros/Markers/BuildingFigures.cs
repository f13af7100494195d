using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Views.Pictures;

namespace MaCbs.Ros.Markers;

/// <summary>Draws one floor's walls, lifts and doors.</summary>
internal static class BuildingFigures
{
    private const int LinesPerMarker = 500;
    private const double TextHeight = 0.3;
    private const double LineWidth = 0.05;

    private static readonly Colour Wall = Colour.FromHex(0x475062);
    private static readonly Colour Green = Colour.FromHex(0x1F9D6B);
    private static readonly Colour Red = Colour.FromHex(0xD0182F);

    /// <summary>The outline of the occupied cells, and the floor's name. RViz's own map cannot follow the floor.</summary>
    public static IEnumerable<Figure> WallsOf(FleetPlanner floor)
    {
        if (floor.Site.Floor == "")
            return [];
        var map = floor.Map;
        var top = map.Origin.Compose(new Pose(map.Width * map.Resolution / 2, (map.Height * map.Resolution) + 0.6));
        var outline = Outline(map, floor.Options.OccupiedThreshold).Chunk(LinesPerMarker)
            .Select((lines, index) => Figure.Segments(Layer.Walls, 1 + index, Wall, LineWidth, lines));
        return [Figure.Label(Layer.Walls, 0, Wall, 2 * TextHeight, top.Position, floor.Site.Floor), .. outline];
    }

    public static IEnumerable<Figure> Of(Site floor, EquipmentView equipment)
    {
        var lifts = floor.Lifts.Join(equipment.Lifts, lift => lift.Name, view => view.Name, ValueTuple.Create);
        var doors = floor.Doors.Join(equipment.Doors, door => door.Name, view => view.Name, ValueTuple.Create);
        return
        [
            .. lifts.SelectMany((each, index) => OfLift(4 * index, each.Item1, each.Item2, floor.Floor)),
            .. doors.SelectMany((each, index) => OfDoor(2 * index, each.Item1, each.Item2)),
        ];
    }

    private static IEnumerable<Figure> OfLift(int id, Lift lift, LiftView view, string floor)
    {
        var colour = view.Fault is null ? EquipmentView.LiftColour : Red;
        var corners = lift.CornersOn(floor);
        var isHere = view.Floor == floor;
        yield return Figure.Path(Layer.Lifts, id, colour, LineWidth, corners);
        yield return Leaves(Layer.Lifts, id + 1, new(corners[0], corners[^1]), isHere ? view.Doors : null, colour);
        var title = isHere || view.Floor is null ? $"lift {lift.Name}" : $"lift {lift.Name}: at {view.Floor}";
        yield return Caption(Layer.Lifts, id + 2, corners, title, view.Fault, colour);
        if (isHere)
            yield return Figure.Shape(Layer.Lifts, id + 3, colour, corners) with { Opacity = 0.25f };
    }

    private static IEnumerable<Figure> OfDoor(int id, Door door, DoorView view)
    {
        var colour = view.Fault is null ? EquipmentView.DoorColour : Red;
        yield return Leaves(Layer.Doors, id, door.Line, view.State, colour);
        yield return Caption(Layer.Doors, id + 1, [door.Line.From, door.Line.To], door.Name, view.Fault, colour);
    }

    private static Figure Leaves(Layer layer, int id, Segment line, DoorState? state, Colour colour)
    {
        var share = state switch
        {
            DoorState.Open => 0.08,
            DoorState.Moving => 0.3,
            _ => 0.5,
        };
        Point[] ends = [line.From, line.At(share), line.At(1 - share), line.To];
        return Figure.Lines(layer, id, state == DoorState.Open ? Green : colour, 3 * LineWidth, ends);
    }

    private static Figure Caption(Layer layer, int id, Point[] corners, string name, string? fault, Colour colour)
    {
        var above = new Point(corners.Average(corner => corner.X), corners.Max(corner => corner.Y) + (1.5 * TextHeight));
        return Figure.Label(layer, id, colour, TextHeight, above, fault is null ? name : $"{name}\n{fault}");
    }

    private static IEnumerable<Segment> Outline(OccupancyMap map, int occupied)
    {
        var level = Runs(map.Height, map.Width, (y, x) => IsWall(x, y) != IsWall(x, y - 1))
            .Select(run => new Segment(At(run.From, run.Line), At(run.To, run.Line)));
        var upright = Runs(map.Width, map.Height, (x, y) => IsWall(x, y) != IsWall(x - 1, y))
            .Select(run => new Segment(At(run.Line, run.From), At(run.Line, run.To)));
        return level.Concat(upright);

        bool IsWall(int x, int y) =>
            x >= 0 && y >= 0 && x < map.Width && y < map.Height && map.Cells.Span[(y * map.Width) + x] >= occupied;

        Point At(int x, int y) => map.Origin.Compose(new Pose(x * map.Resolution, y * map.Resolution)).Position;
    }

    /// <summary>The unbroken stretches of a grid's lines, in one direction, that part a wall from other cells.</summary>
    private static IEnumerable<(int Line, int From, int To)> Runs(int lastLine, int length, Func<int, int, bool> isEdge)
    {
        for (var line = 0; line <= lastLine; line++)
        {
            var from = 0;
            for (var cell = 0; cell <= length; cell++)
            {
                if (isEdge(line, cell))
                    continue;
                if (cell > from)
                    yield return (line, from, cell);
                from = cell + 1;
            }
        }
    }
}
