using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Scheduling;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Solutions;
using MaCbs.Fleet.Validation;
using MaCbs.Search;

namespace MaCbs.Fleet;

/// <summary>Plans fleets on one map. It does not change once it is made, and any number of threads may use it.</summary>
public sealed class FleetPlanner
{
    private readonly FreeSpace freeSpace;

    /// <summary>Makes the roadmap of a map.</summary>
    /// <param name="map">The floor. All that lies off it is blocked.</param>
    /// <param name="options">The robots' size and motion, and how the map is read.</param>
    /// <param name="keepOut">A second grid, of any size and origin, whose occupied cells are blocked too.</param>
    /// <param name="site">Types of robot, which robot has which, and zones with traffic rules.</param>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or the site has a fault. The message names it.
    /// </exception>
    public FleetPlanner(OccupancyMap map, FleetOptions options, OccupancyMap? keepOut = null, SiteOptions? site = null)
        : this(map ?? throw new ArgumentNullException(nameof(map)), options, keepOut, site is null ? Site.Empty : SiteBuilder.Build(site))
    {
        if (SiteSurvey.FindTrap(Terrains) is { } trap)
            throw new ArgumentException(trap);
    }

    /// <summary>Without a map the site needs a layout, and a robot that has none drives nowhere.</summary>
    internal FleetPlanner(OccupancyMap? map, FleetOptions options, OccupancyMap? keepOut, Site site, SpeedMask? speedMask = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        if (options.Fault is { } fault)
            throw new ArgumentException(fault);
        Options = options;
        HasMap = map is not null;
        map ??= OpenFloor.Round(site, options);
        Map = map;
        SpeedMask = speedMask;

        // The cells must be fine enough for the narrowest robot.
        var narrowest = site.Types.Select(type => type.With(options).HalfWidth).Append(options.Footprint).Min();
        var forCells = options with { RobotRadius = narrowest, SafetyMargin = 0 };
        freeSpace = new FreeSpace(new BlockedCells(map, forCells, keepOut), options.Footprint)
        {
            Walls = keepOut is null ? null : new(() => new FreeSpace(new BlockedCells(map, forCells, null), options.Footprint)),
        };
        Terrains = new Terrains(freeSpace, options, site, speedMask, HasMap);
        Roadmap = Terrains.Default.Roadmap;
    }

    /// <summary>The options that it was made with.</summary>
    public FleetOptions Options { get; }

    /// <summary>False where <see cref="Map"/> is only an open floor round the layouts.</summary>
    internal bool HasMap { get; }

    internal OccupancyMap Map { get; }

    internal Roadmap Roadmap { get; }

    internal FreeSpace FreeSpace => freeSpace;

    internal Terrains Terrains { get; }

    internal Site Site => Terrains.Site;

    internal SpeedMask? SpeedMask { get; }

    /// <summary>Plans every robot that can be served, round those that cannot, which are rejected with the cause.</summary>
    /// <param name="tasks">One for each robot. Of two with one goal, the later is rejected, unless it is already there.</param>
    /// <param name="search">A search that fails is followed by others, and all share the time limit. Rings never rotate.</param>
    /// <param name="cancellation">Ends the search, and so rejects the robots that it has not yet routed.</param>
    /// <returns>A plan that has passed the geometric validator.</returns>
    /// <exception cref="ArgumentException">Two tasks have the same name, or there are more than <see cref="MapfSolver.MaxAgents"/>.</exception>
    public FleetPlan Plan(IReadOnlyList<RobotTask> tasks, SearchOptions search, CancellationToken cancellation = default) =>
        Plan(tasks, search, Site.Zones.Where(zone => zone.IsClosed).Select(zone => zone.Name).ToHashSet(), cancellation);

    internal FleetPlan Plan(IReadOnlyList<RobotTask> tasks, SearchOptions search, IReadOnlySet<string> closed, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(tasks);
        ArgumentNullException.ThrowIfNull(search);
        if (tasks.Count > MapfSolver.MaxAgents)
            throw new ArgumentException($"{tasks.Count} robots are more than the limit of {MapfSolver.MaxAgents}");
        if (tasks.CountBy(task => task.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new ArgumentException($"two robots are named '{repeated}'");

        var routes = Screened(tasks);
        var solution = RoadmapSolver.Serves(routes, closed)
            ? RoadmapSolver.Solve(routes, routes.FirstOrDefault()?.Terrain ?? Terrains.Default, search, cancellation)
            : new LiveSolver(Terrains, closed, search, cancellation).Solve(routes);
        var schedule = Straightening.Improve(new Schedule(solution.Routes), closed, cancellation);
        return new FleetPlan(Validated(tasks, schedule.ToPlans()), solution.Search) { HasBound = solution.HasBound };
    }

    /// <summary>Whether the two differ in no more than their maps.</summary>
    internal bool HasSameRulesAs(FleetPlanner other) =>
        Site == other.Site && SpeedMask == other.SpeedMask && Terrains.Default.Type == other.Terrains.Default.Type;

    /// <summary>Metres from a point to the nearest blocked cell, or <paramref name="upTo"/> if that is less. 0 off the map.</summary>
    internal double Clearance(Point point, double upTo) => freeSpace.Cells.Clearance(new Segment(point), upTo);

    /// <summary>Like <see cref="Clearance"/>, but for the map alone. A keep-out zone is nothing that a robot can touch.</summary>
    internal double WallClearance(Point point, double upTo) =>
        (freeSpace.WithoutKeepOut ?? freeSpace).Cells.Clearance(point, upTo);

    /// <summary>Like <see cref="WallClearance(Point, double)"/>, for a line.</summary>
    internal double WallClearance(Segment line, double upTo) => (freeSpace.WithoutKeepOut ?? freeSpace).Cells.Clearance(line, upTo);

    /// <summary>Like <see cref="WallClearance(Point, double)"/>, for a convex polygon.</summary>
    internal double WallClearance(Point[] polygon, double upTo) => (freeSpace.WithoutKeepOut ?? freeSpace).Cells.Clearance(polygon, upTo);

    /// <summary>The plans if they are safe. Otherwise nobody moves beyond its released part.</summary>
    internal IReadOnlyList<RobotPlan> Validated(IReadOnlyList<RobotTask> tasks, IReadOnlyList<RobotPlan> plans)
    {
        if (new PlanValidator(freeSpace, Options, Site).FindFault(tasks, plans) is not { } fault)
            return plans;
        var routes = Route.Released(tasks, Terrains);
        foreach (var route in routes)
            route.Trip.Park($"the plan failed validation: {fault}");
        return new Schedule(routes).ToPlans();
    }

    /// <summary>Each robot's released part. Those whose start or goal rules out a route are parked.</summary>
    private Route[] Screened(IReadOnlyList<RobotTask> tasks)
    {
        var routes = Route.Released(tasks, Terrains);
        Screening.ParkImpossible([.. routes.Select(route => route.Trip)], FaultOf);
        return routes;

        string? FaultOf(Trip trip)
        {
            var terrain = Terrains.Of(trip.Task.Name);
            return Screening.StartFault(trip, terrain.FreeSpace) ?? Obstruction.AtGoal(trip.Task.Goal, terrain);
        }
    }
}
