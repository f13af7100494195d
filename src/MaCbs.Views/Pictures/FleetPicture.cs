using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;

namespace MaCbs.Views.Pictures;

/// <summary>Where a robot drove, from its start on, and where it was sent. Metres and radians.</summary>
internal sealed record RobotTrack(string Name, IReadOnlyList<Location> Points, Pose Goal)
{
    public string GoalFloor { get; init; } = "";

    /// <summary>Null for the radius that the picture is given.</summary>
    public RobotType? Type { get; init; }

    /// <summary>The points of each of its stays on a floor.</summary>
    public List<List<Point>> StaysOn(string floor)
    {
        List<List<Point>> stays = [];
        foreach (var (index, point) in Points.Index().Where(each => each.Item.Floor == floor))
        {
            if (index == 0 || Points[index - 1].Floor != floor)
                stays.Add([]);
            stays[^1].Add(point.Position);
        }
        return stays;
    }
}

/// <summary>One floor of a picture. Its name is empty on a site of one floor.</summary>
internal sealed record FloorPicture(string Name, OccupancyMap Map, SitePicture? Site = null);

/// <summary>A PNG of some floors, side by side, with each robot's track, start and goal in a colour of its own.</summary>
internal static class FleetPicture
{
    private const int Margin = 32;
    private const int MaxMapWidth = 1600;
    private const int MaxMapHeight = 1200;
    private const int LeastFloorSide = 600;
    private const int MostInOneRow = 3;
    private const int LeastWidth = 720;
    private const int RowHeight = 36;
    private const int KeyRowHeight = 26;
    private const int MostNames = 48;
    private const int MostZones = 24;
    private const double TextHeight = 13;
    private const double KeyRadius = 10;
    private const double KeyWidth = 30;

    private static readonly Colour Paper = Colour.FromHex(0xFFFFFF);
    private static readonly Colour Ink = Colour.FromHex(0x39414F);

    /// <summary>Writes the picture. The robots are drawn to scale, with <paramref name="robotRadius"/> in metres.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(
        string path, IReadOnlyList<FloorPicture> floors, double robotRadius, IReadOnlyList<RobotTrack> robots)
    {
        var views = Arrange(floors, robots);
        var width = Math.Max(LeastWidth, views.Max(view => view.Corner.X + view.Width) - Margin);
        var bottom = views.Max(view => view.Corner.Y + view.Height);
        var names = robots.Take(MostNames).Select(robot => Labels.Shortened(robot.Name)).ToList();
        var columnWidth = (2 * KeyWidth) + names.Select(name => StrokeFont.WidthOf(name, TextHeight)).DefaultIfEmpty().Max();
        var columns = (int)(width / columnWidth);
        var rows = 1 + ((names.Count + columns - 1) / columns);
        var siteKey = KeyOf(floors, width);
        var height = bottom + Margin + (rows * RowHeight) + (siteKey.Count * KeyRowHeight);
        var canvas = new Canvas(width + (2 * Margin), height, Paper);

        foreach (var (floor, view) in floors.Zip(views))
        {
            view.Draw(canvas);
            var title = Labels.Shortened(floor.Name);
            canvas.Text(title, new Point(view.Corner.X, view.Corner.Y - (Margin / 2)), TextHeight, Ink);
            floor.Site?.DrawUnder(canvas, view);
            DrawRobots(canvas, view, floor.Name, Math.Max(4, robotRadius * view.PixelsPerMetre), robots);
            floor.Site?.DrawOver(canvas, view);
        }
        var legend = new Point(Margin, bottom + (RowHeight * 0.9));
        DrawKey(canvas, legend, robots.Count - names.Count);
        DrawScale(canvas, legend + new Point(width, 0), views[0].PixelsPerMetre);
        foreach (var (index, name) in names.Index())
        {
            var at = legend + new Point(index % columns * columnWidth, (1 + (index / columns)) * RowHeight);
            canvas.Disc(at + new Point(KeyRadius, 0), KeyRadius, Colour.OfRobot(index));
            canvas.Text(name, at + new Point(KeyWidth, 0), TextHeight, Ink);
        }
        foreach (var (index, (colour, text)) in siteKey.Index())
        {
            var at = legend + new Point(0, (rows * RowHeight) + (index * KeyRowHeight));
            canvas.Line([at + new Point(5, 0), at + new Point(15, 0)], KeyRadius, colour);
            canvas.Text(text, at + new Point(KeyWidth, 0), TextHeight, Ink);
        }
        UserFile.Write(path, canvas.WritePng);
    }

    /// <summary>The names of a picture that have a letter which its font lacks.</summary>
    public static IEnumerable<string> Illegible(IReadOnlyList<FloorPicture> floors, IEnumerable<RobotTrack> robots) =>
        floors.SelectMany(floor => (floor.Site?.Names ?? []).Prepend(floor.Name))
            .Concat(robots.Take(MostNames).Select(robot => robot.Name))
            .Where(name => !StrokeFont.Has(name));

    /// <summary>The rows that explain the masks and the zones. A long rule goes on in the next row, and is never cut.</summary>
    private static List<(Colour Colour, string Text)> KeyOf(IReadOnlyList<FloorPicture> floors, int width)
    {
        var letters = (int)((width - KeyWidth) / StrokeFont.WidthOf(" ", TextHeight));
        var entries = floors.SelectMany(floor => floor.Site?.Key ?? []).Distinct().ToList();
        var rows = entries.Take(MostZones)
            .SelectMany(entry => entry.Text.Chunk(letters).Select((part, row) => (row == 0 ? entry.Colour : Paper, new string(part))))
            .ToList();
        return entries.Count > MostZones ? [.. rows, (Paper, $"{entries.Count - MostZones} zones not listed")] : rows;
    }

    /// <summary>Lays the floors out in rows, all at one scale.</summary>
    private static List<MapView> Arrange(IReadOnlyList<FloorPicture> floors, IReadOnlyList<RobotTrack> robots)
    {
        var columns = floors.Count <= MostInOneRow ? floors.Count : (int)Math.Ceiling(Math.Sqrt(floors.Count));
        var rows = (floors.Count + columns - 1) / columns;
        var mostWidth = Math.Max(LeastFloorSide, MaxMapWidth / columns);
        var mostHeight = Math.Max(LeastFloorSide, MaxMapHeight / rows);
        var visited = robots
            .SelectMany(robot => robot.Points.Append(new Location(robot.GoalFloor, robot.Goal.Position)))
            .ToLookup(point => point.Floor, point => point.Position);
        var fitted = floors.Select(floor => new MapView(floor.Map, visited[floor.Name], mostWidth, mostHeight)).ToList();
        var scale = fitted.Min(view => view.PixelsPerMetre);
        var views = fitted.ConvertAll(view => view.AtScale(scale));
        var across = views.Max(view => view.Width) + Margin;
        var down = views.Max(view => view.Height) + (2 * Margin);
        return
        [
            .. views.Select((view, index) =>
                view with { Corner = (Margin + (index % columns * across), Margin + (index / columns * down)) }),
        ];
    }

    private static void DrawRobots(
        Canvas canvas, MapView view, string floor, double radius, IReadOnlyList<RobotTrack> robots)
    {
        foreach (var (index, robot) in robots.Index())
        {
            // Earlier tracks are wider, so that robots which share a lane all show.
            var thickness = Math.Max(1.5, radius * (0.62 - (0.5 * index / Math.Max(1, robots.Count - 1))));
            foreach (var stay in robot.StaysOn(floor))
                canvas.Line(stay.ConvertAll(view.ToPixels), thickness, Colour.OfRobot(index), opacity: 0.9);
        }
        foreach (var (index, robot) in robots.Index())
        {
            if (robot.Points is [var start, ..] && start.Floor == floor)
                DrawStart(canvas, view.ToPixels(start.Position), radius, Colour.OfRobot(index));
        }
        foreach (var (index, robot) in robots.Index().Where(each => each.Item.GoalFloor == floor))
        {
            var own = robot.Type is { } type ? Math.Max(4, (type.HalfWidth - type.SafetyMargin) * view.PixelsPerMetre) : radius;
            if (robot.Type?.Outline?.At(robot.Goal) is { } corners)
                canvas.Line([.. corners.Append(corners[0]).Select(view.ToPixels)], 2, Colour.OfRobot(index));
            DrawGoal(canvas, view.ToPixels(robot.Goal.Position), view.Direction(robot.Goal.Yaw), own, Colour.OfRobot(index));
        }
    }

    private static void DrawStart(Canvas canvas, Point at, double radius, Colour colour)
    {
        canvas.Disc(at, radius, colour);
        canvas.Disc(at, radius * 0.74, Paper);
    }

    // A little smaller than a start's ring, which stays in sight where one robot ends on another's start.
    private static void DrawGoal(Canvas canvas, Point at, Point heading, double radius, Colour colour)
    {
        canvas.Disc(at, radius * 0.88, colour);
        var ahead = heading * (radius * 0.45);
        canvas.Line([at + ahead.Rotated(2), at + (ahead * 0.8), at + ahead.Rotated(-2)], radius * 0.2, Paper);
    }

    private static void DrawKey(Canvas canvas, Point at, int unnamedRobots)
    {
        var second = at + new Point(120, 0);
        DrawStart(canvas, at + new Point(KeyRadius, 0), KeyRadius, Ink);
        canvas.Text("start", at + new Point(KeyWidth, 0), TextHeight, Ink);
        DrawGoal(canvas, second + new Point(KeyRadius, 0), new Point(1, 0), KeyRadius / 0.88, Ink);
        canvas.Text("goal" + (unnamedRobots > 0 ? $"    {unnamedRobots} not listed" : ""), second + new Point(KeyWidth, 0), TextHeight, Ink);
    }

    private static void DrawScale(Canvas canvas, Point rightEnd, double pixelsPerMetre)
    {
        const double LongestBar = 200;
        var power = Math.Pow(10, Math.Floor(Math.Log10(LongestBar / pixelsPerMetre)));
        var metres = power * (LongestBar / pixelsPerMetre / power) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
        var (leftEnd, tick, label) = (rightEnd - new Point(metres * pixelsPerMetre, 0), new Point(0, 5), $"{metres:0.######} m");
        canvas.Line([leftEnd - tick, leftEnd + tick, leftEnd, rightEnd, rightEnd - tick, rightEnd + tick], 2, Ink);
        canvas.Text(label, leftEnd - new Point(StrokeFont.WidthOf(label + " ", TextHeight), 0), TextHeight, Ink);
    }
}
