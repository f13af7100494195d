using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Hands out the parking places and chargers within one round, each to one robot.</summary>
internal sealed class RestPlaceLedger
{
    // Only so many places, the nearest in a straight line, are compared by the way there.
    private const int PlacesCompared = 4;

    private readonly TravelTimes travel;
    private readonly Site site;
    private readonly HashSet<SitePlace> taken = [];

    public RestPlaceLedger(WorkSnapshot work, TravelTimes travel)
    {
        this.travel = travel;
        site = work.Site;
        foreach (var robot in work.Robots.Where(robot => robot.StopsAhead is [] && (!robot.IsAvailable || robot.StaysPut)))
        {
            foreach (var place in site.RestPlaces.Where(place => place.Pose.Position.DistanceTo(robot.Destination) < 2 * robot.Terrain.Type.HalfWidth))
                Squatters[place] = robot;
        }
    }

    /// <summary>The places on which a robot stands that will not leave when it is asked.</summary>
    public Dictionary<SitePlace, Candidate> Squatters { get; } = [];

    public bool IsFreeFor(Candidate robot, SitePlace place) => !taken.Contains(place) && Squatters.GetValueOrDefault(place, robot) == robot;

    public bool CanUse(Candidate robot, SitePlace place) =>
        !robot.Barred.ContainsKey(place.Pose.Position) && travel.ObstacleTo(robot.Terrain, null, place) is null;

    public RestDuty Take(SitePlace place, bool mustCharge = false)
    {
        taken.Add(place);
        return new RestDuty(place, mustCharge);
    }

    /// <summary>The place of a kind that the robot already has, if it is still free and on the site.</summary>
    public SitePlace? KeptBy(Outlook outlook, PlaceKind kind) =>
        outlook.Intended is RestDuty { Place: var place } && place.Kind == kind && site.FindPlace(place.Name) == place && IsFreeFor(outlook.Robot, place)
            ? place
            : null;

    /// <summary>The nearest place of a kind that the robot can use, with the seconds to it, or null.</summary>
    public (SitePlace Place, double Seconds)? Nearest(Candidate robot, Point from, PlaceKind kind, Func<SitePlace, bool> isWanted)
    {
        var near = site.RestPlaces.Where(place => place.Kind == kind && isWanted(place))
            .OrderBy(place => place.Pose.Position.DistanceTo(from))
            .Where(place => CanUse(robot, place))
            .Take(PlacesCompared)
            .Select(place => (Place: place, Seconds: travel.Between(robot.Terrain, from, place)))
            .ToList();
        return near is [] ? null : near.MinBy(each => each.Seconds);
    }

    public (SitePlace Place, double Seconds)? NearestFree(Outlook outlook, PlaceKind kind) =>
        Nearest(outlook.Robot, outlook.End, kind, place => IsFreeFor(outlook.Robot, place));
}
