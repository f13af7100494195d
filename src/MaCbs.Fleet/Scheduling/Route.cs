using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Scheduling;

/// <summary>One robot's motions, from its start through its released part to its end.</summary>
/// <param name="Trip">The robot's task.</param>
/// <param name="Terrain">The site as its type meets it.</param>
/// <param name="Stops">Their entries need only put the moves of a fleet in a safe order.</param>
internal sealed record Route(Trip Trip, Terrain Terrain, IReadOnlyList<Stop> Stops)
{
    /// <summary>A move of no more metres has no direction to turn to.</summary>
    private const double Negligible = 1e-3;

    public int ReleasedMoves => Trip.Released.Count;

    /// <summary>The number of its last waypoint, and so of its moves.</summary>
    public int Last => Stops.Count - 1;

    public RobotModel Model => Terrain.Model;

    /// <summary>Each robot's released part alone. No two hold the same slot of a zone.</summary>
    public static Route[] Released(IEnumerable<RobotTask> tasks, Terrains terrains)
    {
        Dictionary<string, int> slotsTaken = [];
        List<Route> routes = [];
        foreach (var task in tasks)
            routes.Add(Released(task, terrains.Of(task.Name), slotsTaken));
        return [.. routes];
    }

    /// <summary>Where a disc faces after a line.</summary>
    public static double HeadingAfter(Curve line, double before) =>
        line.Chord.Length > Negligible ? line.To.Yaw : before;

    /// <summary>The motion that leaves a waypoint.</summary>
    public Motion MotionOf(int move) => Stops[move + 1].Motion;

    /// <summary>The first of the moves that are released together with one.</summary>
    public int FirstMoveWith(int move)
    {
        while (Stops[move].MustGoOn)
            move--;
        return move;
    }

    /// <summary>
    /// The time from which a move is the robot's. A released one is already, so nobody can slip in ahead.
    /// </summary>
    public double EntryOf(int move) =>
        move < ReleasedMoves ? double.NegativeInfinity : Stops[FirstMoveWith(move)].Entry;

    /// <summary>The heading to leave each waypoint with. The last is the goal's, unless the robot is rejected.</summary>
    public double[] Headings()
    {
        var headings = new double[Stops.Count];
        var heading = Trip.Start.Yaw;
        for (var move = 0; move < Last; move++)
        {
            // A robot with a shape turns only in moves of its own.
            var curve = MotionOf(move).Curve;
            headings[move] = Model.HasShape ? heading : HeadingAfter(curve, heading) - curve.Bend;
            heading = Model.HasShape ? curve.To.Yaw : headings[move] + curve.Bend;
        }
        headings[^1] = Trip.Rejection is null && !Model.Type.IsSteered ? Trip.Task.Goal.Yaw : heading;
        return headings;
    }

    /// <summary>The heading with which the robot comes to a waypoint.</summary>
    public double HeadingAt(int waypoint) =>
        Model.HasShape || waypoint == 0 ? Stops[waypoint].Heading : Headings()[waypoint - 1];

    private static Route Released(RobotTask task, Terrain terrain, Dictionary<string, int> slotsTaken)
    {
        var trip = new Trip(task, terrain.Type);
        List<Motion> motions = [MotionOn(Curve.Standing(trip.Start), double.PositiveInfinity)];
        motions.AddRange(trip.Released.Zip(task.Released, (curve, move) => MotionOn(curve, move.Manner.Speed)));
        foreach (var slot in motions.SelectMany(motion => motion.Resources.OnTheWay))
            slotsTaken[slot.Zone] = slot.Number + 1;
        return new Route(trip, terrain, motions.ConvertAll(motion => new Stop(motion, 0, 0)));

        Motion MotionOn(Curve curve, double speed) => terrain.MotionOf(curve, speed, NextSlot, endsAtPlace: true);

        Slot NextSlot(Zone zone) => new(zone.Name, slotsTaken.GetValueOrDefault(zone.Name));
    }
}
