using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>
/// Hands out the parking places and chargers within one round: each to one robot, and no more than a zone holds.
/// </summary>
internal sealed class RestPlaceLedger
{
    // Only so many places of each floor, the nearest in a straight line, are compared by the way there.
    private const int PlacesCompared = 4;

    private readonly TravelTimes travel;
    private readonly Site site;
    private readonly Dictionary<SitePlace, Zone[]> taken = [];
    private readonly Dictionary<Zone, int> room;

    public RestPlaceLedger(WorkSnapshot work, TravelTimes travel)
    {
        this.travel = travel;
        site = work.Site;
        room = site.Zones.Where(zone => zone.Capacity is not null)
            .ToDictionary(zone => zone, zone => zone.Capacity!.Value - work.Barriers.RobotsIn(zone).Count);
        foreach (var robot in work.Robots.Where(IsSquatter))
        {
            var width = 2 * robot.Terrain.Type.HalfWidth;
            var under = site.RestPlaces.Where(place => place.Location.DistanceTo(robot.Destination) < width);
            foreach (var place in under)
                Squatters[place] = robot.Name;
        }
    }

    /// <summary>The places on which a robot stands that has not been sent there to rest, with its name.</summary>
    public Dictionary<SitePlace, string> Squatters { get; } = [];

    public bool IsFreeFor(Candidate robot, SitePlace place) => !taken.ContainsKey(place)
        && Squatters.GetValueOrDefault(place, robot.Name) == robot.Name
        && Array.TrueForAll(LimitsAt(robot, place), zone => room[zone] > 0);

    public bool CanReach(Candidate robot, Origin origin, SitePlace place) =>
        !robot.Barred.ContainsKey(place.Location) && travel.ObstacleTo(origin, place) is null;

    /// <summary>Whether the robot can get to a place now, and leave it again.</summary>
    public bool CanUse(Outlook outlook, SitePlace place) =>
        CanReach(outlook.Robot, outlook.Origin, place) && travel.ObstacleToReturn(outlook.Origin, place) is null;

    /// <summary>A quick test, which spares the search for why a place behind a wall cannot be reached.</summary>
    public bool IsInSameRoom(Outlook outlook, SitePlace place) => outlook.Origin.Rooms is []
        || travel.OriginAt(outlook.Robot.Terrain, place).Rooms.Intersect(outlook.Origin.Rooms).Any();

    public RestDuty Take(Candidate robot, SitePlace place, bool mustCharge = false)
    {
        taken[place] = LimitsAt(robot, place);
        foreach (var zone in taken[place])
            room[zone]--;
        return new RestDuty(place, mustCharge);
    }

    public void GiveBack(SitePlace place)
    {
        foreach (var zone in taken[place])
            room[zone]++;
        taken.Remove(place);
    }

    /// <summary>Keeps room for one robot in each zone with a capacity that one of these stops is in.</summary>
    public void LeaveRoomFor(IEnumerable<JobStop> stops)
    {
        if (room.Count == 0)
            return;
        var points = stops.Select(stop => stop.On(site)?.Location).OfType<Location>().ToHashSet();
        var visited = room.Keys.Where(zone =>
            points.Any(point => point.Floor == zone.Floor && zone.Area.IsWithin(0, new Segment(point.Position))));
        foreach (var zone in visited.ToList())
            room[zone]--;
    }

    /// <summary>The chargers that a robot can get to, and on which none stands that cannot be asked to leave.</summary>
    public List<SitePlace> ChargersFor(Outlook outlook) =>
        [.. OfKind(PlaceKind.Charger)
            .Where(place => !Squatters.ContainsKey(place) && CanReach(outlook.Robot, outlook.Origin, place))];

    /// <summary>How many robots like this one can be on some places at once.</summary>
    public int RoomOn(Candidate robot, List<SitePlace> places) => places
        .GroupBy(place => LimitsAt(robot, place).MinBy(zone => zone.Capacity))
        .Sum(group => Math.Min(group.Count(), group.Key?.Capacity ?? int.MaxValue));

    /// <summary>The place of a kind that the robot already has, if it is still free and on the site.</summary>
    public SitePlace? HeldBy(Outlook outlook, PlaceKind kind) =>
        outlook.Intended is RestDuty { Place: var place } && place.Kind == kind && site.FindPlace(place.Name) == place
        && IsFreeFor(outlook.Robot, place) ? place : null;

    /// <summary>As <see cref="HeldBy"/>, if the robot can also still use it.</summary>
    public SitePlace? KeptBy(Outlook outlook, PlaceKind kind) =>
        HeldBy(outlook, kind) is { } place && CanUse(outlook, place) ? place : null;

    /// <summary>The nearest place of a kind that is wanted, with the seconds to it, or null.</summary>
    public (SitePlace Place, double Seconds)? Nearest(
        Terrain terrain, Location from, PlaceKind kind, Func<SitePlace, bool> isWanted)
    {
        var near = OfKind(kind)
            .OrderBy(place => place.Pose.Position.DistanceTo(from.Position))
            .GroupBy(place => place.Floor)
            .SelectMany(floor => floor.Where(isWanted).Take(PlacesCompared))
            .Select(place => (Place: place, Seconds: travel.Between(terrain, from, place)))
            .ToList();
        return near is [] ? null : near.MinBy(each => each.Seconds);
    }

    public (SitePlace Place, double Seconds)? NearestFree(Outlook outlook, PlaceKind kind) =>
        Nearest(outlook.Robot.Terrain, outlook.End, kind, place =>
            IsFreeFor(outlook.Robot, place) && CanUse(outlook, place));

    /// <summary>
    /// The nearest free place of a kind. In a solid block of bays it is the innermost that has a way in, so that the robots
    /// which come first need not move for the rest.
    /// </summary>
    public SitePlace? BestFree(Outlook outlook, PlaceKind kind)
    {
        var nearest = NearestFree(outlook, kind)?.Place;
        if (nearest is not { Kind: PlaceKind.Parking })
            return nearest;
        var blocks = travel.BlocksAt(nearest, outlook.Robot.Terrain);
        var innermost = blocks.BlockOf(nearest)
            .Where(bay => IsFreeFor(outlook.Robot, bay) && blocks.InFrontOf(bay).TrueForAll(other => IsFreeFor(outlook.Robot, other)))
            .OrderByDescending(bay => blocks.InFrontOf(bay).Count)
            .ThenBy(bay => bay != nearest)
            .ThenBy(bay => bay.Pose.Position.DistanceTo(outlook.End.Position));
        return innermost.FirstOrDefault(bay => CanUse(outlook, bay), nearest);
    }

    /// <summary>Whether one place lies deeper than another in the same solid block of bays.</summary>
    public bool LiesDeeper(Outlook outlook, SitePlace place, SitePlace other)
    {
        var blocks = travel.BlocksAt(place, outlook.Robot.Terrain);
        return (place.Kind, other.Kind) is (PlaceKind.Parking, PlaceKind.Parking)
            && place.Floor == other.Floor
            && blocks.BlockOf(place) == blocks.BlockOf(other)
            && blocks.InFrontOf(place).Count > blocks.InFrontOf(other).Count;
    }

    private static bool IsSquatter(Candidate robot) =>
        (robot.StopsAhead is [] || robot.AwaitsDecision) && (!robot.IsAvailable || robot.StaysPut);

    private IEnumerable<SitePlace> OfKind(PlaceKind kind) => site.RestPlaces.Where(place => place.Kind == kind);

    private Zone[] LimitsAt(Candidate robot, SitePlace place) => room.Count == 0
        ? []
        : [.. travel.On(place.Floor, robot.Terrain).Rules.LimitedOn(new Segment(place.Pose.Position))];
}
