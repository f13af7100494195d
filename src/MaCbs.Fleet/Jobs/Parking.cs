using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Sends idle robots to park. One that finds no place stays where it is, and steps aside if a job needs that spot.</summary>
internal sealed class Parking(WorkSnapshot work, RestPlaceLedger places, Allocation allocation)
{
    // A spot to step aside to is so many footprints from every place that matters.
    private const double FootprintsAside = 6;
    private const double FootprintsInTheWay = 3;

    private readonly List<SitePlace> unrouted = [];
    private readonly List<Outlook> waiting = [];

    public void Park(List<Outlook> idle)
    {
        foreach (var outlook in idle)
            Send(outlook, places.KeptBy(outlook, PlaceKind.Charger) ?? places.KeptBy(outlook, PlaceKind.Parking));
        foreach (var kind in (PlaceKind[])[PlaceKind.Parking, PlaceKind.Charger])
        {
            var seeking = idle.Where(IsHomeless).Except(waiting);
            foreach (var outlook in seeking.OrderBy(outlook => places.NearestFree(outlook, kind)?.Seconds).ToList())
                SendInTurn(outlook, places.BestFree(outlook, kind));
        }
        var homeless = idle.FindAll(IsHomeless);
        if (homeless is not [])
            StepAside(homeless);
    }

    private bool IsHomeless(Outlook outlook) => !allocation.Duties.ContainsKey(outlook.Robot.Name);

    /// <summary>
    /// A robot sets off for a block of bays once all those that go deeper into it have their routes. Its own route then lets
    /// them pass first.
    /// </summary>
    private void SendInTurn(Outlook outlook, SitePlace? place)
    {
        if (place is not null && unrouted.Exists(other => places.LiesDeeper(outlook, other, place)))
            waiting.Add(outlook);
        else
            Send(outlook, place);
    }

    private void Send(Outlook outlook, SitePlace? place)
    {
        if (place is null)
            return;
        var robot = outlook.Robot;
        allocation.Duties[robot.Name] = places.Take(robot, place);
        if (!robot.HasRouteToDestination || robot.Destination != place.Location)
            unrouted.Add(place);
    }

    private void StepAside(List<Outlook> homeless)
    {
        var stops = work.Jobs.SelectMany(record => record.StopsOn(work.Site))
            .Concat(work.Robots.SelectMany(robot => robot.StopsAhead));
        var restPlaces = allocation.Duties.Values.OfType<RestDuty>().Select(duty => duty.Place);
        var wanted = stops.Select(stop => stop.On(work.Site)).OfType<SitePlace>().Concat(restPlaces).Select(place => place.Location).ToHashSet();
        List<Location> others = [.. work.Site.Places.Select(place => place.Location), .. wanted, .. work.Robots.Select(robot => robot.Destination)];
        foreach (var outlook in homeless)
        {
            var robot = outlook.Robot;
            if (!IsInTheWay(robot, wanted))
            {
                var keepsSpot = robot.Duty is RestDuty { Place: { Name: "" } kept } && places.CanUse(outlook, kept);
                allocation.Duties[robot.Name] = keepsSpot ? robot.Duty : null;
                continue;
            }
            var spot = SpotFor(outlook, others, FootprintsAside) ?? SpotFor(outlook, others, FootprintsInTheWay);
            if (spot is null)
                continue;
            others.Add(spot.Location);
            allocation.Duties[robot.Name] = new RestDuty(spot);
        }
    }

    private static bool IsInTheWay(Candidate robot, HashSet<Location> wanted)
    {
        // A robot that loses its job or its place stops where it is, and not where it was going.
        var stop = new Location(robot.Terrain.Floor, robot.Start.Position);
        var rest = robot.Duty is JobDuty or RestDuty { Place.Name: not "" } ? stop : robot.Destination;
        var near = FootprintsInTheWay * robot.Terrain.Model.Footprint;
        return wanted.Any(point => point.DistanceTo(rest) < near)
            || robot.Terrain.Rules.ZonesOn(new Segment(rest.Position)).Any(zone => zone.Capacity is not null);
    }

    private SitePlace? SpotFor(Outlook outlook, List<Location> others, double footprints)
    {
        var terrain = outlook.Robot.Terrain;
        return terrain.Graph.Roadmap.Vertices
            .OrderBy(vertex => vertex.DistanceTo(outlook.End.Position))
            .Where(vertex => others.TrueForAll(other =>
                other.DistanceTo(new Location(terrain.Floor, vertex)) > footprints * terrain.Model.Footprint))
            .Where(vertex =>
                terrain.Rules.ZonesOn(new Segment(vertex)).All(zone => zone is { NoWaiting: false, Capacity: null }))
            .Select(vertex => new SitePlace("", new Pose(vertex.X, vertex.Y), HasYaw: false, PlaceKind.Parking)
            {
                Floor = terrain.Floor,
            })
            .FirstOrDefault(spot => places.IsInSameRoom(outlook, spot) && places.CanUse(outlook, spot));
    }
}
