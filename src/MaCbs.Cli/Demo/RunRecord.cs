using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Coordination;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Pictures;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary>What a simulated run leaves behind: its trace, its picture, its summary and its JSON.</summary>
internal sealed class RunRecord(Mission mission, string? tracePath, bool keepsTracks = false) : IDisposable
{
    private const double TrackSpacing = 0.05;

    private readonly FileStream? trace = tracePath is null ? null : UserFile.Create(tracePath);
    private readonly List<Point>[] tracks = [.. mission.Robots.Select(robot => new List<Point> { robot.Start.Position })];

    public void AddFrame(ISimulatedFleet fleet)
    {
        var poses = fleet.Poses;
        foreach (var (track, pose) in tracks.Zip(poses).Where(robot => keepsTracks && robot.First[^1].DistanceTo(robot.Second.Position) >= TrackSpacing))
            track.Add(pose.Position);
        if (trace is null)
            return;
        using (var json = new Utf8JsonWriter(trace))
        {
            json.WriteStartObject();
            json.WriteNumber("t", Math.Round(fleet.Time, 4));
            json.WriteStartObject("poses");
            foreach (var (robot, pose) in mission.Robots.Zip(poses))
            {
                json.WritePropertyName(robot.Name);
                json.WriteNumbers(Math.Round(pose.X, 5), Math.Round(pose.Y, 5), Math.Round(pose.Yaw, 4));
            }
            json.WriteEndObject();
            json.WriteEndObject();
        }
        trace.WriteByte((byte)'\n');
    }

    public void WritePicture(string path, OccupancyMap map, double robotRadius, FleetRun run)
    {
        var goals = run.Fleet.Reports.ToDictionary(report => report.Robot, report => report.Goal);
        FleetPicture.Write(path, map, robotRadius, [.. mission.Robots.Zip(tracks, (robot, track) =>
            new RobotTrack(robot.Name, track, goals.GetValueOrDefault(robot.Name) ?? robot.Goal))]);
    }

    /// <summary>Prints the summary, writes <c>--out</c>, and returns the exit code.</summary>
    public static int Conclude(Invocation call, FleetRun run, Action<Utf8JsonWriter>? writeMore = null)
    {
        var (script, watch) = (run.Script, run.Watch);
        foreach (var report in run.Fleet.Reports.Where(report => report.State is RobotState.Rejected or RobotState.Pending))
            call.Output.WriteLine(Wording.Printable($"{report.Robot}: {report.Reason}"));
        call.Output.WriteLine($"{script.GoalsReached} of {Wording.Count(script.GoalsTotal, "goal")} reached in {run.Fleet.Time:0.0} s, "
            + Wording.Count(watch.Contacts, "contact") + (watch.ClosestApproach is { } gap ? $", closest approach {gap:0.00} m between centres" : ""));
        call.WriteResult(json =>
        {
            json.WriteNumber("goals_reached", script.GoalsReached);
            json.WriteNumber("goals_total", script.GoalsTotal);
            json.WriteNumber("seconds", run.Fleet.Time);
            json.WriteNumber("contacts", watch.Contacts);
            json.WriteNumberOrNull("closest_approach", watch.ClosestApproach);
            writeMore?.Invoke(json);
        });
        return run.Succeeded ? ExitCode.Done : ExitCode.FellShort;
    }

    public void Dispose() => trace?.Dispose();
}
