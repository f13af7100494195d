using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Search;

namespace MaCbs.Views.Pages;

/// <summary>The player for a MovingAI instance. Row 0 is at the top, so cell (x, y) lies at (x, −y) metres.</summary>
internal static class GridPage
{
    private static readonly RobotType Disc = RobotType.Of(new FleetOptions { RobotRadius = 0.35 });

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, string title, GridGraph grid, IReadOnlyList<Agent> agents, SearchResult result)
    {
        var reason = result.Status == SearchStatus.Unsolvable ? "no solution exists" : "the search found no solution in time";
        var failure = result.IsSolved ? null : new Failure(IsRejected: false, reason);
        var motions = agents.Select((agent, index) =>
            Motion.Planned($"agent{index}", FramesOf(grid, result.IsSolved ? result.Paths[index] : [agent.Start]), failure));
        FleetPage.Write(path, title, MapOf(grid), Disc, motions);
    }

    private static OccupancyMap MapOf(GridGraph grid)
    {
        var cells = new sbyte[grid.Width * grid.Height];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var (row, column) = Math.DivRem(cell, grid.Width);
            cells[cell] = (sbyte)(grid.VertexAt(column, grid.Height - 1 - row) is null ? 100 : 0);
        }
        return new OccupancyMap(grid.Width, grid.Height, 1, new Pose(-0.5, 0.5 - grid.Height), cells);
    }

    /// <summary>An agent faces the way that it last moved, and so never turns while it waits.</summary>
    private static List<Keyframe> FramesOf(GridGraph grid, IReadOnlyList<Vertex> path)
    {
        List<Keyframe> frames = [];
        foreach (var (x, y) in path.Select(grid.CellOf))
        {
            var point = new Point(x, -y);
            var last = frames is [] ? new Pose(x, -y) : frames[^1].Pose;
            var yaw = point == last.Position ? last.Yaw : Math.Atan2(point.Y - last.Y, point.X - last.X);
            frames.Add(new Keyframe(frames.Count, new Pose(x, -y, yaw)));
        }
        return frames;
    }
}
