using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Missions;
using MaCbs.Simulation;
using MaCbs.Views.Pages;
using MaCbs.Views.Pictures;

namespace MaCbs.Cli.Demo;

/// <summary>Where a run's trace, picture and page go. Null for those that are not wanted.</summary>
internal sealed record RunFiles(string? Trace = null, string? Picture = null, string? Page = null);

/// <summary>What a simulated run leaves behind: its trace, its picture, its page, its summary and its JSON.</summary>
internal sealed class RunRecord(Mission mission, RunFiles files) : IDisposable
{
    private const double FrameSpacing = 0.25;

    private readonly FileStream? trace = files.Trace is null ? null : UserFile.Create(files.Trace);
    private readonly List<Keyframe>[] tracks = [.. mission.Robots.Select(robot => new List<Keyframe> { new(0, robot.Start) })];
    private double lastFrame;
    private TimeSplit? split;

    public void AddFrame(ISimulatedFleet fleet)
    {
        var poses = fleet.Poses;
        if ((files.Picture ?? files.Page) is not null && fleet.Time >= lastFrame + FrameSpacing)
        {
            foreach (var (track, pose) in tracks.Zip(poses).Where(robot => HasMoved(robot.First[^1].Pose, robot.Second)))
            {
                // It stood until the frame before this one.
                if (track[^1].Time < lastFrame)
                    track.Add(track[^1] with { Time = lastFrame });
                track.Add(new Keyframe(fleet.Time, pose));
            }
            lastFrame = fleet.Time;
        }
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

    /// <summary>Writes the picture and the page, where they were asked for.</summary>
    public void Draw(Invocation call, FleetPlanner planner, FleetRun run)
    {
        var reports = run.Fleet.Reports.ToDictionary(report => report.Robot);
        if (files.Picture is { } picture)
        {
            var drawn = mission.Robots.Zip(tracks, (robot, track) => new RobotTrack(
                robot.Name,
                [.. track.Select(frame => frame.Pose.Position)],
                reports.GetValueOrDefault(robot.Name)?.Goal ?? robot.Goal ?? track[^1].Pose)
            {
                Type = planner.Terrains.Of(robot.Name).Type,
            });
            var layout = new LayoutPicture(planner, planner.Site.Zones.Where(IsClosedAtEnd));
            FleetPicture.Write(picture, planner.Map, planner.Options.RobotRadius, [.. drawn], layout);
            call.Output.WriteLine($"picture: {Path.GetFullPath(picture)}");
        }
        if (files.Page is { } page)
        {
            var motions = mission.Robots.Zip(tracks, (robot, track) => new Motion(robot.Name, track, RejectionOf(robot.Name)));
            FleetPage.Write(page, "Simulated fleet", planner.Map, planner, motions, SplitOf(run)?.ForPage,
                mission.Events.OfType<ZoneEvent>());
        }

        bool IsClosedAtEnd(Fleet.Sites.Zone zone) => mission.Events.OfType<ZoneEvent>()
            .LastOrDefault(change => change.Zone == zone.Name && change.Time <= run.Fleet.Time)?.IsClosed
                ?? zone.IsClosed;

        string RejectionOf(string robot) =>
            reports.GetValueOrDefault(robot) is { State: RobotState.Rejected } report ? report.Reason : "";
    }

    /// <summary>Prints the summary, writes <c>--out</c>, and returns the exit code.</summary>
    public int Conclude(Invocation call, FleetRun run, Action<Utf8JsonWriter>? writeMore = null)
    {
        if (run.Overflow is { } overflow)
            throw new InputException(overflow);
        var (script, watch) = (run.Script, run.Watch);
        foreach (var report in run.Fleet.Reports.Where(report => report.State is RobotState.Rejected or RobotState.Pending))
            call.Output.WriteLine(Wording.Printable($"{report.Robot}: {report.Reason}"));
        if (SplitOf(run)?.Sentence is { } sentence)
            call.Output.WriteLine(sentence);
        var served = run.Fleet.GoalsServed.ByStep;
        if (served.Any(each => each.Goals > 0))
        {
            var counts = served.Select(each => $"{each.Goals} {each.Step.Replace('_', ' ')}");
            call.Output.WriteLine($"goals by the step that served them: {string.Join(", ", counts)}");
        }
        foreach (var line in JobSummary.Lines(run))
            call.Output.WriteLine(line);
        var goals = script.GoalsTotal == 0 && run.JobsTotal > 0 ? "ended" : $"{script.GoalsReached} of {Wording.Count(script.GoalsTotal, "goal")} reached";
        call.Output.WriteLine($"{goals} in {run.Fleet.Time:0.0} s, "
            + Wording.Count(watch.Contacts, "contact") + (watch.ClosestApproach is { } gap ? $", closest approach {gap:0.00} m between centres" : ""));
        call.WriteResult(json =>
        {
            json.WriteNumber("goals_reached", script.GoalsReached);
            json.WriteNumber("goals_total", script.GoalsTotal);
            json.WriteNumber("seconds", run.Fleet.Time);
            json.WriteNumber("contacts", watch.Contacts);
            json.WriteNumberOrNull("closest_approach", watch.ClosestApproach);
            json.WriteStartObject("goals_served");
            foreach (var (step, count) in served)
                json.WriteNumber(step, count);
            json.WriteEndObject();
            SplitOf(run)?.Write(json);
            JobSummary.Write(json, run);
            writeMore?.Invoke(json);
        });
        return run.Succeeded ? ExitCode.Done : ExitCode.FellShort;
    }

    public void Dispose() => trace?.Dispose();

    private TimeSplit? SplitOf(FleetRun run)
    {
        split ??= run.LostTime is { } lostTime ? new TimeSplit(lostTime) : null;
        return split;
    }

    private static bool HasMoved(Pose from, Pose to) => from.Position.DistanceTo(to.Position) > 0.02 || Math.Abs(Pose.Turn(from.Yaw, to.Yaw)) > 0.04;
}
