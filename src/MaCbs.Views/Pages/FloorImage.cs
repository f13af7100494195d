using MaCbs.Fleet;

namespace MaCbs.Views.Pages;

/// <summary>The picture of a map that a page's viewer lays under everything else.</summary>
/// <param name="Image">A data URL.</param>
/// <param name="Size">Its width and height, in metres.</param>
/// <param name="Bounds">The left, bottom, right and top of the first view.</param>
internal sealed record FloorImage(string Image, Pose Origin, double[] Size, double[] Bounds)
{
    public static FloorImage Of(FleetPlanner planner) => FloorRaster.Of(planner).ToImage();
}
