using System.Text;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Text;

namespace MaCbs.Http;

/// <summary>The routes that show and steer the fleet, its robots, its zones and its site.</summary>
internal sealed class FleetRoutes(FleetGateway gateway, FleetWatch watch)
{
    private static ApiJson Json => ApiJson.Default;

    public IEnumerable<Route> All =>
    [
        Route.Of("GET /health", "getHealth", "Whether the planner answers and has a map", CheckHealth) with
        {
            IsPublic = true,
            Statuses = [200, 503],
        },
        new("GET /metrics", "getMetrics", "Metrics for Prometheus", SendMetrics) { MediaType = "text/plain; version=0.0.4" },
        new("GET /api/floor", "getFloor", "All that the live page draws of one floor. Its form may change", SendFloor)
        {
            Query = [new("name", "string", "The floor's. By default the first.")],
        },
        new("GET /api/fleet", "getFleet", "The robots, the zones and the counts of jobs", SendStatus) { Result = Json.FleetStatus },
        Route.Of("PATCH /api/fleet", "changeFleet", "Pause the whole fleet, or take it out of service", call => Switch(call, "")) with
        {
            Body = Json.FleetChange,
        },
        Route.Of("POST /api/site/reload", "reloadSite", "Read the site file and the map files again", Reload),
        Route.Of("POST /api/robots", "addRobot", "Add a robot to the fleet", Add) with { Body = Json.NewRobot, Statuses = [201, 200] },
        Route.Of("GET /api/robots/{name}", "getRobot", "One robot, with its route", Show),
        Route.Of(
            "PATCH /api/robots/{name}", "changeRobot", "Pause a robot, take it out of service, or say that it is empty",
            call => Switch(call, call.Name)) with { Body = Json.RobotChange },
        Route.Of(
            "DELETE /api/robots/{name}", "removeRobot", "Remove a robot that is off the floor, which frees its space",
            call => OfRobot(call, Remove)),
        Route.Of("PUT /api/robots/{name}/goal", "setGoal", "Give a robot a goal of its own", Send) with { Body = Json.NewGoal },
        Route.Of("DELETE /api/robots/{name}/goal", "dropGoal", "Drop a robot's own goal", call => OfRobot(call, Cancel)),
        Route.Of("PATCH /api/zones/{name}", "changeZone", "Close or open a zone", SetZone) with { Body = Json.ZoneChange },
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
        if (fleet.Site.FindGroup(name) is not [])
            return new Answer(Verdict.Invalid, $"{Wording.Quote(name)} is a group, which only a job's stop may name");
        if (fleet.Site.FindPlace(name) is not { } place)
            return new Answer(Verdict.Invalid, fleet.Site.NoPlace(name));
        return floor is null || floor == place.Floor
            ? fleet.Send(robot, place)
            : new Answer(Verdict.Impossible, $"the place {Wording.Quote(name)} is not on {Wording.Quote(floor)}");
    }

    private async Task<Health> CheckHealth(Call call)
    {
        var hasMap = (await watch.State()).Status.Floor != 0;
        call.Context.Response.StatusCode = hasMap ? 200 : 503;
        return new Health(hasMap ? "ok" : "waiting for the map");
    }

    private async Task SendMetrics(Call call)
    {
        var status = (await watch.State()).Status;
        var (served, totals) = await gateway.Ask(fleet =>
            (fleet.Coordinator.GoalsServed, new Tally(fleet.Jobs.Board.Totals.Entries)));
        await call.Send(Encoding.UTF8.GetBytes(Metrics.Of(status, served, totals)));
    }

    private async Task SendFloor(Call call) => await call.Send(await watch.Floor(call.Query("name")?.Text));

    private async Task SendStatus(Call call) => await call.Send((await watch.State()).Json);

    private async Task<Receipt> Change(Func<IFleetControls, Answer> change) => ReceiptOf(await gateway.Ask(change));

    private Receipt ReceiptOf(Answer answer)
    {
        watch.Expire();
        Refusal.Unless(answer);
        return new Receipt(answer.Reason.NullIfEmpty());
    }

    private async Task<Receipt> Reload(Call call)
    {
        var reload = await gateway.Ask(fleet => fleet.ReloadSite());
        return ReceiptOf(await reload.WaitAsync(call.Context.RequestAborted));
    }

    private async Task<Receipt> Add(Call call)
    {
        var name = (await call.ReadKeys()).Required("name", "the body").AsText("name", "the robot's namespace");
        var answer = await gateway.Ask(fleet => fleet.FindRobot(name) is null ? fleet.Join(name) : new Answer(Verdict.Repeated));
        call.Context.Response.StatusCode = answer.Verdict == Verdict.Accepted ? 201 : 200;
        return ReceiptOf(answer);
    }

    private Task<Receipt> OfRobot(Call call, Func<IFleetControls, string, Answer> change)
    {
        var name = call.Name;
        return Change(fleet => fleet.FindRobot(name) is { } robot ? change(fleet, robot) : new Answer(Verdict.Unknown, fleet.NoRobot(name)));
    }

    private async Task<Receipt> Switch(Call call, string name)
    {
        var keys = await call.ReadKeys();
        var isPaused = keys.Given("paused")?.AsFlag("paused");
        var isInService = keys.Given("in_service")?.AsFlag("in_service");
        var isLoaded = keys.Given("loaded")?.AsFlag("loaded");
        if ((isPaused ?? isInService ?? isLoaded) is null)
            throw keys.Entries[0].Value.Mismatch(keys.Entries[0].Key.Text, "true or false");
        return await Change(fleet => fleet.Switch(name, isPaused, isInService, isLoaded));
    }

    private async Task<Receipt> Send(Call call)
    {
        var keys = await call.ReadKeys();
        var pose = keys.Given("pose")?.AsPose("pose");
        var name = keys.Given("place")?.AsText("place", "a name");
        var floor = keys.Given("floor")?.AsText("floor", "a name");
        if (pose is null == name is null)
            throw new InputException("give either a pose or a place");
        return await OfRobot(call, (fleet, robot) =>
            pose is { } goal ? fleet.Send(robot, goal, floor) : SendToPlace(fleet, robot, name!, floor));
    }

    private async Task<Receipt> SetZone(Call call)
    {
        var name = call.Name;
        var isClosed = (await call.ReadKeys()).Required("closed", "the body").AsFlag("closed");
        return await Change(fleet => fleet.SetZone(name, isClosed));
    }

    private async Task<RobotDetail> Show(Call call)
    {
        var name = call.Name;
        var robots = (await watch.State()).Status.Robots;
        var status = robots.FirstOrDefault(robot => robot.Name.TrimStart('/') == name.TrimStart('/'));
        var detail = await gateway.Ask(fleet => status is not null && fleet.FindRobot(name) is { } robot
            ? RobotDetail.Of(status, fleet.Coordinator.Robots[robot], fleet.Coordinator.Now)
            : null);
        return detail ?? throw new Refusal(404, $"the fleet has no robot {Wording.Quote(name)}");
    }
}
