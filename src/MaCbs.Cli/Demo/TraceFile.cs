using System.Text.Json;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Missions;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary><c>--trace</c>: a line of JSON for each frame, with what is true and not what the planner has heard.</summary>
internal sealed class TraceFile(string path, Mission mission) : IDisposable
{
    private readonly FileStream file = UserFile.Create(path);

    public void Add(ISimulatedFleet fleet)
    {
        using (var json = new Utf8JsonWriter(file))
        {
            json.WriteStartObject();
            json.WriteNumber("t", Math.Round(fleet.Time, 4));
            json.WriteStartObject("poses");
            foreach (var (robot, pose) in mission.Robots.Zip(fleet.Poses))
            {
                json.WritePropertyName(robot.Name);
                json.WriteNumbers(Math.Round(pose.X, 5), Math.Round(pose.Y, 5), Math.Round(pose.Yaw, 4));
            }
            json.WriteEndObject();
            if (fleet.Equipment is { } equipment && (mission.Robots[0].Floor != "" || equipment.Doors.Count > 0))
                WriteBuilding(json, fleet.Floors, equipment);
            json.WriteEndObject();
        }
        file.WriteByte((byte)'\n');
    }

    public void Dispose() => file.Dispose();

    private void WriteBuilding(Utf8JsonWriter json, IReadOnlyList<string> floors, SimulatedEquipment equipment)
    {
        json.WriteStartObject("floors");
        foreach (var (robot, floor) in mission.Robots.Zip(floors))
            json.WriteString(robot.Name, floor);
        json.WriteEndObject();
        json.WriteStartObject("lifts");
        foreach (var (name, lift) in equipment.Lifts)
        {
            json.WriteStartObject(name);
            json.WriteString("floor", lift.Floor);
            json.WriteBoolean("open", lift.State.Doors == DoorState.Open);
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteStartObject("doors");
        foreach (var (name, door) in equipment.Doors)
            json.WriteBoolean(name, door.State == DoorState.Open);
        json.WriteEndObject();
    }
}
