using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Where lone robots can get to in one building, and how soon. One thread at a time may use it.</summary>
internal sealed class TravelTimes
{
    private const int MostAnswers = 100_000;

    // For a trip that the lanes do not serve. The planner may yet find a way, or else says why there is none.
    private const double SecondsInDoubt = 600;

    private readonly Building building;
    private readonly DrivingTimes driving = new();
    private readonly Journeys journeys;
    private readonly Dictionary<(Terrain, SitePlace), Pose> poses = [];
    private readonly Dictionary<Terrain, Reachability> reachabilities = [];
    private readonly Dictionary<Terrain, BayBlocks> blocks = [];
    private readonly Dictionary<(Origin, SitePlace), string?> obstaclesByLift = [];
    private Barriers barriers = Barriers.None;

    public TravelTimes(Building building)
    {
        this.building = building;
        journeys = new Journeys(building, driving);
    }

    /// <summary>Begins a round, which goes by these barriers. The same object keeps all that is known.</summary>
    public void Use(Barriers present)
    {
        if (present != barriers)
        {
            reachabilities.Clear();
            obstaclesByLift.Clear();
        }
        driving.Closed = present.Closed;
        driving.BeginRound();
        barriers = present;
    }

    /// <inheritdoc cref="Building.On"/>
    public Terrain On(string floor, Terrain terrain) => building.On(floor, terrain);

    public Origin OriginAt(Terrain terrain, Pose pose) => reachabilities
        .Remember(terrain, MostAnswers, () => new Reachability(terrain, building[terrain.Floor].Site, barriers))
        .OriginAt(pose);

    /// <param name="terrain">That of the type, on any floor.</param>
    public Origin OriginAt(Terrain terrain, SitePlace place) =>
        OriginAt(On(place.Floor, terrain), PoseFor(On(place.Floor, terrain), place));

    /// <param name="terrain">That of the type, on any floor.</param>
    public BayBlocks BlocksAt(SitePlace place, Terrain terrain) => blocks.Remember(
        On(place.Floor, terrain), MostAnswers, () => new BayBlocks(On(place.Floor, terrain), building[place.Floor].Site));

    /// <summary>The way goes round closed zones where it can, but takes no account of robots.</summary>
    /// <param name="terrain">That of the type, on any floor.</param>
    public double Between(Terrain terrain, Location from, SitePlace to)
    {
        var here = On(from.Floor, terrain);
        var seconds = from.Floor == to.Floor
            ? driving.Between(here, from.Position, to)
            : journeys.Find(here, from.Position, to, Boarding)?.Seconds ?? double.PositiveInfinity;
        return double.IsFinite(seconds)
            ? seconds % CostToGo.ClosedPenalty
            : SecondsInDoubt + terrain.Model.Cruise(from.Position.DistanceTo(to.Pose.Position));

        // A lift is called ahead, but it may well be a floor away.
        double Boarding(Lift lift, string floor, double arrival) => barriers.FaultOf(lift) is null
            ? arrival + lift.DoorSeconds + lift.SecondsPerFloor
            : double.PositiveInfinity;
    }

    /// <summary>Why a robot cannot go to a place now, or null.</summary>
    public string? ObstacleTo(Origin origin, SitePlace place)
    {
        if (!place.Admits(origin.Terrain.Type.Name))
            return $"the place '{place.Name}' is only for the type {string.Join(" or ", place.Types!)}";
        if (place.Floor == origin.Terrain.Floor)
            return origin.ObstacleTo(PoseFor(origin.Terrain, place));
        return obstaclesByLift.Remember((origin, place), MostAnswers, () => ObstacleByLift(
            origin, place.Floor, exit => exit.ObstacleTo(PoseFor(exit.Terrain, place))));
    }

    /// <summary>Why a robot cannot go to some places in turn now, or null.</summary>
    public string? ObstacleAlong(Origin origin, IEnumerable<SitePlace> places)
    {
        foreach (var place in places)
        {
            if (ObstacleTo(origin, place) is { } obstacle)
                return obstacle;
            origin = OriginAt(origin.Terrain, place);
        }
        return null;
    }

    /// <summary>Why a robot that went to a place could not get back from it, or null.</summary>
    public string? ObstacleToReturn(Origin origin, SitePlace place)
    {
        var there = OriginAt(origin.Terrain, place);
        return place.Floor == origin.Terrain.Floor
            ? origin.ObstacleToReturn(there)
            : ObstacleByLift(there, origin.Terrain.Floor, origin.ObstacleToReturn);
    }

    /// <summary>Why no lifts take a robot to a floor so that it can go on from the cabin, or null.</summary>
    private string? ObstacleByLift(Origin origin, string floor, Func<Origin, string?> obstacleOnward)
    {
        List<Origin> reached = [origin];
        string? inTheWay = null;
        string? onward = null;
        for (var next = 0; next < reached.Count; next++)
        {
            var here = reached[next];
            if (here.Terrain.Floor == floor)
            {
                onward = obstacleOnward(here);
                if (onward is null)
                    return null;
                continue;
            }
            foreach (var (ride, exit) in journeys.RidesFrom(here.Terrain))
            {
                var obstacle = barriers.FaultOf(ride.Lift) ?? here.ObstacleTo(ride.Berth.Pose);
                inTheWay ??= obstacle;
                if (obstacle is null && OriginAt(here.Terrain, exit) is var arrived && !reached.Contains(arrived))
                    reached.Add(arrived);
            }
        }
        return onward ?? inTheWay ?? Journeys.NoneTo(origin.Terrain.Floor, floor);
    }

    private Pose PoseFor(Terrain terrain, SitePlace place) => terrain.Type is { Outline: null, Layout: null }
        ? place.Pose
        : poses.Remember((terrain, place), MostAnswers, () => terrain.PoseFor(place));
}
