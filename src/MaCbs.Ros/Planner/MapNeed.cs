using MaCbs.Fleet.Sites;
using MaCbs.Formats;

namespace MaCbs.Ros.Planner;

/// <summary>Tells why a site's layouts cannot stand in for a map.</summary>
internal static class MapNeed
{
    /// <summary>Names a robot that has no layout, or is null.</summary>
    /// <param name="site">Its own robots count.</param>
    /// <param name="others">The names of more robots.</param>
    public static string? OfRobots(Site site, IEnumerable<string> others)
    {
        site = site.Floors is [var only] ? site.On(only) : site;
        List<string> robots = [.. site.Robots.Select(robot => robot.Name), .. others];
        if (robots is [] && site.Layout is null)
            return "robots with no type have no layout";
        var roaming = robots.Find(robot => (site.TypeOf(robot) is { } type ? type.Layout : site.Layout) is null);
        return roaming is null ? null : $"{roaming} has no layout";
    }

    /// <summary>
    /// Only a map can have put the stored state in another frame, and without it the goals would be lost.
    /// </summary>
    public static string? OfState(string? frame) => frame is null or FloorInput.LayoutFrame
        ? null
        : $"the state file is in the frame {Wording.Quote(frame)}, which only a map can give";
}
