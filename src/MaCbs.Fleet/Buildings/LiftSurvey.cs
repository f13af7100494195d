using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>Finds the lifts that one type can get to from the main part of each floor, and where they take it.</summary>
internal sealed class LiftSurvey
{
    private readonly Building building;
    private readonly string type;

    // The floors between which the type can ride. Each floor on which it can drive is in one group.
    private readonly List<HashSet<string>> groups = [];

    /// <param name="building">Has the lifts.</param>
    /// <param name="type">Empty for the robots with no type.</param>
    public LiftSurvey(Building building, string type)
    {
        this.building = building;
        this.type = type;
        List<(Lift Lift, string Floor)> usable = [];
        foreach (var terrain in building.Floors.Select(floor => floor.Terrains.OfType(type)))
        {
            if (terrain.Type.Layout == Layout.Empty)
                continue;
            groups.Add([terrain.Floor]);
            foreach (var lift in building[terrain.Floor].Site.Lifts)
            {
                if (WhyUnusable(lift, terrain) is { } reason)
                    Unusable.Add((lift, terrain.Floor, reason));
                else
                    usable.Add((lift, terrain.Floor));
            }
        }
        foreach (var stops in usable.GroupBy(each => each.Lift, each => each.Floor))
        {
            var joined = groups.FindAll(group => group.Overlaps(stops));
            groups.RemoveAll(joined.Contains);
            groups.Add([.. joined.SelectMany(group => group)]);
        }
    }

    /// <summary>The stops at which it cannot get in or out, on the floors where it can drive at all.</summary>
    public List<(Lift Lift, string Floor, string Reason)> Unusable { get; } = [];

    /// <summary>
    /// The floors that its robots can get to from those that the site gives them. Where it gives none, the group of floors
    /// that has the most of its places.
    /// </summary>
    public List<string> Served
    {
        get
        {
            var site = building.Site;
            var starts = site.Robots.Where(robot => (robot.Type?.Name ?? "") == type).Select(robot => robot.Floor);
            List<string> stated = [.. starts.OfType<string>()];
            var main = Names.Where(name => groups.Exists(group => group.Contains(name)))
                .DefaultIfEmpty(Names.First())
                .Select(From)
                .MaxBy(floors => (site.Places.Count(place => place.Admits(type) && floors.Contains(place.Floor)), floors.Count));
            return stated is [] ? main! : [.. Names.Intersect(stated.SelectMany(From))];
        }
    }

    private IEnumerable<string> Names => building.Floors.Select(floor => floor.Site.Floor);

    /// <summary>The floors that a robot on one can get to, with that one, in the building's order.</summary>
    public List<string> From(string floor) =>
        groups.Find(group => group.Contains(floor)) is { } reached ? [.. Names.Where(reached.Contains)] : [floor];

    private string? WhyUnusable(Lift lift, Terrain terrain) => building.BerthIn(lift, terrain) is { } berth
        ? SiteSurvey.WhyOutOfReach(terrain, berth)
        : Berth.WhyNone(lift, terrain);
}
