namespace MaCbs.Fleet.Sites;

/// <summary>Nav2's speed mask. A cell's limit is its value × the multiplier + the base. A cell or a limit of 0 means none.</summary>
/// <param name="Grid">Of any size and origin in the map frame.</param>
/// <param name="IsPercent">Whether limits are per cent of each robot's top speed, and not m/s.</param>
/// <param name="Base">The default is that of Nav2's stock settings.</param>
/// <param name="Multiplier">The default is that of Nav2's stock settings.</param>
internal sealed record SpeedMask(OccupancyMap Grid, bool IsPercent = true, double Base = 100, double Multiplier = -1)
{
    /// <summary>The lowest limit within some metres of a point, in m/s.</summary>
    public double LimitNear(Point point, double metres, double topSpeed)
    {
        var centre = (point - Grid.Origin.Position).Rotated(-Grid.Origin.Yaw) * (1 / Grid.Resolution);
        var reach = metres / Grid.Resolution;
        var left = (int)Math.Clamp(centre.X - reach, 0, Grid.Width);
        var right = (int)Math.Clamp(Math.Ceiling(centre.X + reach), 0, Grid.Width);
        var top = (int)Math.Clamp(Math.Ceiling(centre.Y + reach), 0, Grid.Height);
        var least = topSpeed;
        for (var row = (int)Math.Clamp(centre.Y - reach, 0, Grid.Height); row < top; row++)
        {
            foreach (var cell in Grid.Cells.Span[((row * Grid.Width) + left)..((row * Grid.Width) + right)])
            {
                var limit = (cell * Multiplier) + Base;
                if (cell > 0 && limit > 0)
                    least = Math.Min(least, IsPercent ? topSpeed * limit / 100 : limit);
            }
        }
        return least;
    }
}
