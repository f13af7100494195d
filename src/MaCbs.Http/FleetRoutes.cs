using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Json;
using MaCbs.Formats.Text;
using MaCbs.Views.Pages;
using Microsoft.AspNetCore.Http;

namespace MaCbs.Http;

/// <summary>The routes that show and steer the fleet, its robots and its zones.</summary>
internal sealed class FleetRoutes(FleetGateway gateway, FleetWatch watch)
{
    public IEnumerable<Route> All =>
    [
        new("GET", "/health", Health, IsPublic: true),
        new("GET", "/metrics", async _ => Metrics.Of(await watch.State())),
        new("GET", "/api/floor", async context => await watch.Floor(context.Query("name")?.Text)),
        new("GET", "/api/fleet", async _ => new Reply(200, (await watch.State()).Json)),
        new("PATCH", "/api/fleet", context => Switch(context, "", "paused")),
        new("GET", "/api/robots/{name}", Show),
        new("PATCH", "/api/robots/{name}", context => Switch(context, context.Name(), "paused", "in_service", "loaded")),
        new("DELETE", "/api/robots/{name}", context => OfRobot(context, Remove)),
        new("PUT", "/api/robots/{name}/goal", Send),
        new("DELETE", "/api/robots/{name}/goal", context => OfRobot(context, Cancel)),
        new("PATCH", "/api/zones/{name}", SetZone),
    ];

    private static Answer Cancel(IFleetControls fleet, string robot)
    {
        if (fleet.Coordinator.Robots[robot].Goal is { IsLive: true, Errand: not null })
            return new Answer(Verdict.Conflict, $"{robot} is on its way for a job, or to park or charge; cancel the job, or pause the robot");
        return fleet.CancelGoals([robot]);
    }

    private static Answer Remove(IFleetControls fleet, string robot) => fleet.Coordinator.IsSpeaking(robot)
        ? new Answer(Verdict.Conflict, $"{robot} still sends its pose, so it may be on the floor; switch it off, or take it out of service")
        : fleet.Remove([robot]);

    private static Answer SendToPlace(IFleetControls fleet, string robot, string name, string? floor)
    {
        if (fleet.Site.FindPlace(name) is not { } place)
            return new Answer(Verdict.Invalid, fleet.Site.NoPlace(name));
        return floor is null || floor == place.Floor
            ? fleet.Send(robot, place)
            : new Answer(Verdict.Impossible, $"the place {Wording.Quote(name)} is not on {Wording.Quote(floor)}");
    }

    private async Task<Reply?> Health(HttpContext context)
    {
        var hasMap = (await watch.State()).Floor != 0;
        return Reply.Json(json => json.WriteString("status", hasMap ? "ok" : "waiting for the map"), hasMap ? 200 : 503);
    }

    private async Task<Reply?> Change(Func<IFleetControls, Answer> change)
    {
        var answer = await gateway.Ask(change);
        watch.Expire();
        return Reply.Of(answer);
    }

    private Task<Reply?> OfRobot(HttpContext context, Func<IFleetControls, string, Answer> change)
    {
        var name = context.Name();
        return Change(fleet => fleet.FindRobot(name) is { } robot ? change(fleet, robot) : new Answer(Verdict.Unknown, fleet.NoRobot(name)));
    }

    private async Task<Reply?> Switch(HttpContext context, string name, params string[] known)
    {
        var keys = await context.ReadKeys(known);
        var isPaused = keys.Optional("paused")?.AsFlag("paused");
        var isInService = keys.Optional("in_service")?.AsFlag("in_service");
        var isLoaded = keys.Optional("loaded")?.AsFlag("loaded");
        return await Change(fleet => fleet.Switch(name, isPaused, isInService, isLoaded));
    }

    private async Task<Reply?> Send(HttpContext context)
    {
        var keys = await context.ReadKeys("pose", "place", "floor");
        var pose = keys.Optional("pose")?.AsPose("pose");
        var name = keys.Optional("place")?.AsText("place", "a name");
        var floor = keys.Optional("floor") is { IsNull: false } given ? given.AsText("floor", "a name") : null;
        if (pose is null == name is null)
            throw new InputException("give either a pose or a place");
        return await OfRobot(context, (fleet, robot) =>
            pose is { } goal ? fleet.Send(robot, goal, floor) : SendToPlace(fleet, robot, name!, floor));
    }

    private async Task<Reply?> SetZone(HttpContext context)
    {
        var name = context.Name();
        var isClosed = (await context.ReadKeys("closed")).Required("closed", "the body").AsFlag("closed");
        return await Change(fleet => fleet.SetZone(name, isClosed));
    }

    private async Task<Reply?> Show(HttpContext context)
    {
        var name = context.Name();
        var entry = (await watch.State()).Robots.FirstOrDefault(robot => robot.Report.Robot.TrimStart('/') == name.TrimStart('/'));
        var forecast = await gateway.Ask(fleet =>
            fleet.FindRobot(name) is { } robot ? GoalForecast.Of(fleet.Coordinator.Robots[robot], fleet.Coordinator.Now) : null);
        return entry is null || forecast is null ? Reply.Error(404, $"the fleet has no robot {Wording.Quote(name)}") : Reply.Json(json =>
        {
            entry.Write(json);
            json.WriteNumber("distance_remaining", Math.Round(forecast.Metres, 2));
            json.WriteNumberOrNull("seconds_remaining", forecast.Seconds is { } seconds ? Math.Round(seconds, 1) : null);
            json.WriteArray("route", forecast.Way, json.WritePoint);
        });
    }
}
