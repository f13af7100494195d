using System.Text.Json;
using MaCbs.Cli.Results;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary><c>--trace</c>: a line of JSON for each frame, with what is true and not what the planner has heard.</summary>
internal sealed class TraceFile(string path, Mission mission) : IDisposable
{
    private readonly FileStream file = UserFile.Create(path);

    public void Add(ISimulatedFleet fleet)
    {
        var frame = new TraceFrame(Math.Round(fleet.Time, 4), ByRobot(fleet.Poses.Select(Round)));
        if (fleet.Equipment is { } equipment && (mission.Robots[0].Floor != "" || equipment.Doors.Count > 0))
        {
            frame = frame with
            {
                Floors = ByRobot(fleet.Floors),
                Lifts = equipment.Lifts.ToDictionary(lift => lift.Key, lift => Trace(lift.Value)),
                Doors = equipment.Doors.ToDictionary(door => door.Key, door => door.Value.State == DoorState.Open),
            };
        }
        file.Write(JsonSerializer.SerializeToUtf8Bytes(frame, ResultJson.Default.TraceFrame));
        file.WriteByte((byte)'\n');
        file.Flush();
    }

    public void Dispose() => file.Dispose();

    private static Pose Round(Pose pose) => new(Math.Round(pose.X, 5), Math.Round(pose.Y, 5), Math.Round(pose.Yaw, 4));

    private static TracedLift Trace(SimulatedLift lift) => new(lift.Floor, lift.State.Doors == DoorState.Open);

    private Dictionary<string, T> ByRobot<T>(IEnumerable<T> values)
    {
        var table = new Dictionary<string, T>(mission.Robots.Count);
        foreach (var (robot, value) in mission.Robots.Zip(values))
            table.Add(robot.Name, value);
        return table;
    }
}
