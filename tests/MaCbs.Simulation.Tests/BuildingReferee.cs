using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>Judges the robots' true bodies against the true lifts and doors.</summary>
internal sealed class BuildingReferee(RobotType[] types)
{
    public SortedSet<string> Faults { get; } = [];

    public void Look(InProcessFleet fleet)
    {
        var bodies = fleet.Poses.Zip(types, RimOf).Zip(fleet.Floors, (rim, floor) => (Rim: rim, Floor: floor)).ToList();
        foreach (var lift in fleet.Equipment.Lifts.Values)
        {
            var riders = 0;
            foreach (var (index, (rim, floor)) in bodies.Index().Where(body => lift.Lift.CabinOn(body.Item.Floor) is not null))
            {
                var inside = rim.Count(new Polygon(lift.Lift.CornersOn(floor)).Contains);
                riders += Math.Sign(inside);
                Require(inside == 0 || lift.Floor == floor, $"r{index} is in the shaft of {lift.Lift.Name}");
                Require(inside == 0 || inside == rim.Length || lift.State.Doors == DoorState.Open, $"r{index} is in the doors of {lift.Lift.Name}");
            }
            Require(riders <= 1, $"two robots are in {lift.Lift.Name}");
        }
        foreach (var door in fleet.Equipment.Doors.Values)
        {
            foreach (var (index, body) in bodies.Index().Where(body => body.Item.Floor == door.Door.Floor))
                Require(door.State == DoorState.Open || new Polygon(body.Rim).DistanceTo(door.Door.Line) > 0, $"r{index} is in {door.Door.Name}");
            var isOtherShut = door.Door.Airlock is not { } other || fleet.Equipment.Doors[other].State == DoorState.Closed;
            Require(door.State == DoorState.Closed || isOtherShut, $"both doors of the airlock at {door.Door.Name} are open");
        }

        void Require(bool holds, string fault)
        {
            if (!holds)
                Faults.Add($"{fault} at {fleet.Time:0} s");
        }
    }

    private static Point[] RimOf(Pose pose, RobotType type) => type.Outline?.At(pose)
        ?? [.. Enumerable.Range(0, 16).Select(step => pose.Position + new Point(type.Radius, 0).Rotated(step * Math.Tau / 16))];
}
