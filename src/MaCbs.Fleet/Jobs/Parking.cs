using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Sends idle robots to park. One that finds no place stays where it is, and steps aside if a job needs that spot.</summary>
internal sealed class Parking(WorkSnapshot work, RestPlaceLedger places, Allocation allocation)
{
    // A spot to step aside to is so many footprints from every place that matters.
    private const double FootprintsAside = 6;
    private const double FootprintsInTheWay = 3;

    public void Park(List<Outlook> idle)
    {
        foreach (var outlook in idle)
            Send(outlook, places.KeptBy(outlook, PlaceKind.Charger) ?? places.KeptBy(outlook, PlaceKind.Parking));
        foreach (var kind in (PlaceKind[])[PlaceKind.Parking, PlaceKind.Charger])
        {
            var nearestFirst = idle.Where(IsHomeless).OrderBy(outlook => places.NearestFree(outlook, kind)?.Seconds).ToList();
            nearestFirst.ForEach(outlook => Send(outlook, places.NearestFree(outlook, kind)?.Place));
        }
        var homeless = idle.FindAll(IsHomeless);
        if (homeless is not [])
            StepAside(homeless);
    }

    private bool IsHomeless(Outlook outlook) => !allocation.Duties.ContainsKey(outlook.Robot.Name);

    private void Send(Outlook outlook, SitePlace? place)
    {
        if (place is not null)
            allocation.Duties[outlook.Robot.Name] = places.Take(place);
    }

    private void StepAside(List<Outlook> homeless)
    {
        var stops = work.Jobs.SelectMany(record => record.Job.Stops).Concat(work.Robots.SelectMany(robot => robot.StopsAhead));
        var restPlaces = allocation.Duties.Values.OfType<RestDuty>().Select(duty => duty.Place);
        var wanted = stops.Select(stop => stop.On(work.Site)).OfType<SitePlace>().Concat(restPlaces).Select(place => place.Pose.Position).ToHashSet();
        List<Point> others = [.. work.Site.Places.Select(place => place.Pose.Position), .. wanted, .. work.Robots.Select(robot => robot.Destination)];
        foreach (var robot in homeless.Select(outlook => outlook.Robot))
        {
            var near = FootprintsInTheWay * robot.Terrain.Model.Footprint;
            if (!wanted.Any(point => point.DistanceTo(robot.Destination) < near))
            {
                allocation.Duties[robot.Name] = robot.Duty is RestDuty { Place.Name: "" } ? robot.Duty : null;
            }
            else if ((SpotFor(robot, others, FootprintsAside) ?? SpotFor(robot, others, FootprintsInTheWay)) is { } spot)
            {
                others.Add(spot.Pose.Position);
                allocation.Duties[robot.Name] = new RestDuty(spot);
            }
        }
    }

    private SitePlace? SpotFor(Candidate robot, List<Point> others, double footprints) => robot.Terrain.Lanes.Roadmap.Vertices
        .OrderBy(vertex => vertex.DistanceTo(robot.Position))
        .Where(vertex => others.TrueForAll(other => other.DistanceTo(vertex) > footprints * robot.Terrain.Model.Footprint))
        .Where(vertex => robot.Terrain.Rules.ZonesOn(new Segment(vertex)).All(zone => zone is { NoWaiting: false, Capacity: null }))
        .Select(vertex => new SitePlace("", new Pose(vertex.X, vertex.Y), HasYaw: false, PlaceKind.Parking))
        .FirstOrDefault(spot => places.CanUse(robot, spot));
}
