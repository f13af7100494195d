using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;

namespace MaCbs.Cli.Tests;

public sealed class BuildingHttpTests : CommandTest
{
    private const string Robot = "/api/robots/porter1";
    private const string Goal = $"{Robot}/goal";
    private const string Equipment = "/api/equipment";

    [Fact]
    public async Task A_goal_names_a_place_or_a_floor_and_is_else_on_the_robots_own()
    {
        using var fleet = ServedFleet.Clinic(Folder);

        Assert.Equal(200, (await fleet.Ask("PUT", Goal, """{"place": "nurses"}""")).Status);
        await fleet.WaitFor(Robot, robot => HasArrivedOn(robot, "first"));
        Assert.Equal(200, (await fleet.Ask("PUT", Goal, """{"pose": [8, 6]}""")).Status);
        Assert.Equal("first", Text((await fleet.Ask("GET", Robot)).Json, "goal_floor"));
        Assert.Equal(200, (await fleet.Ask("PUT", Goal, """{"pose": [8, 6], "floor": "second"}""")).Status);
        await fleet.WaitFor(Robot, robot => HasArrivedOn(robot, "second"));
    }

    [Fact]
    public async Task A_goal_that_the_building_forbids_is_refused_and_changes_nothing()
    {
        using var fleet = ServedFleet.Clinic(Folder);
        await fleet.Ask("PUT", Goal, """{"pose": [8, 5]}""");
        (string Body, int Status, string Cause)[] cases =
        [
            ("""{"pose": [8, 6], "floor": "roof"}""", 422, "no floor 'roof'; it has 'ground', 'first', 'second'"),
            ("""{"pose": [8, 1.6], "floor": "first"}""", 422, "goal (8.00, 1.60)"),
            ("""{"pose": [6.6, 10], "floor": "second"}""", 422, "would block the lift 'A'"),
            ("""{"pose": [9.4, 10]}""", 422, "would block the lift 'B'"),
            ("""{"place": "lab", "floor": "first"}""", 422, "'lab' is not on 'first'"),
            ("""{"floor": "first"}""", 400, "either a pose or a place"),
        ];

        foreach (var (body, status, cause) in cases)
        {
            var reply = await fleet.Ask("PUT", Goal, body);
            Assert.Contains(cause, Text(reply.Json, "error"));
            Assert.Equal(status, reply.Status);
        }

        var robot = await fleet.WaitFor(Robot, each => HasArrivedOn(each, "ground"));
        Assert.Equal(5, robot.GetProperty("goal")[1].GetDouble());
    }

    [Fact]
    public async Task A_goal_from_before_a_long_downtime_is_resumed_on_its_floor()
    {
        using var fleet = ServedFleet.Clinic(Folder);
        fleet.GiveOldGoal("porter1", new Pose(8, 6), "second");
        await fleet.WaitFor(Robot, robot => robot.GetProperty("goal_suspended").GetBoolean());

        await fleet.Ask("PATCH", Robot, """{"paused": false}""");

        Assert.Equal("second", Text((await fleet.Ask("GET", Robot)).Json, "goal_floor"));
    }

    [Fact]
    public async Task Each_floor_is_served_by_its_name()
    {
        using var fleet = ServedFleet.Clinic(Folder);

        var (_, second) = await fleet.Ask("GET", "/api/floor?name=second");

        Assert.Equal("lab_door", Text(Assert.Single(second.GetProperty("doors").EnumerateArray()), "name"));
        Assert.Equal(3, second.GetProperty("places").GetArrayLength());
        var kinds = second.GetProperty("destinations").EnumerateArray().Select(each => each.GetProperty("kind").GetString());
        Assert.Equal(8, kinds.Count(kind => kind == "station"));
        Assert.Equal("ground", Text((await fleet.Ask("GET", "/api/floor")).Json, "name"));
        Assert.Equal(404, (await fleet.Ask("GET", "/api/floor?name=roof")).Status);
    }

    [Fact]
    public async Task A_site_of_one_floor_says_nothing_of_floors()
    {
        using var fleet = new ServedFleet();

        var state = (await fleet.Ask("GET", "/api/fleet")).Json;
        var refusal = await fleet.Ask("PUT", "/api/robots/r1/goal", """{"pose": [2, 2], "floor": "first"}""");

        Assert.DoesNotMatch("floors|lifts|doors", state.GetRawText());
        Assert.DoesNotContain("floor", state.GetProperty("robots").GetRawText() + state.GetProperty("zones"));
        Assert.Equal(422, refusal.Status);
    }

    [Fact]
    public async Task A_gateway_takes_a_robot_up_a_lift_and_through_a_door_and_is_told_to_release_both()
    {
        using var fleet = ServedFleet.Clinic(Folder, "A", "B", "lab_door");
        var lift = fleet.Equipment.Lifts["A"];
        var door = fleet.Equipment.Doors["lab_door"];
        await fleet.Ask("PUT", Goal, """{"place": "lab"}""");
        await fleet.WaitFor(Robot, robot => Text(robot, "reason").Contains("the lift 'A' has not been heard"));
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(120));

        var isDone = false;
        while (!isDone)
        {
            await Task.Delay(20, patience.Token);
            var (status, asked) = await fleet.Ask("POST", Equipment, ReportOf(lift.State, door.State));
            if (status == 503)
                continue;
            var ofLift = asked.GetProperty("lifts").GetProperty("A");
            if (Text(ofLift, "request") is { } request)
                lift.Take(new LiftRequest("A", request == "call" ? Text(ofLift, "requested_floor") : null));
            if (Text(asked.GetProperty("doors").GetProperty("lab_door"), "request") is { } word)
                door.Take(new DoorRequest("lab_door", word == "open"));
            isDone = lift.IsAtRest && door.IsAtRest && HasArrivedOn((await fleet.Ask("GET", Robot)).Json, "second");
        }

        Assert.Equal(new LiftState("second", DoorState.Closed, LiftMode.InService, LiftSession.Free), lift.State);
        var metrics = await fleet.WaitFor("/metrics", text => text.GetString().Contains("lift_fault{lift=\"A\"} 1"));
        Assert.Contains("macbs_door_fault{door=\"west_door\"} 0", metrics.GetString());
    }

    [Fact]
    public async Task A_bad_report_names_its_fault_and_no_part_of_it_is_taken()
    {
        using var fleet = ServedFleet.Clinic(Folder, "A");
        const string Good = """{"floor": "first", "doors": "open", "mode": "fire", "session": "free"}""";
        (string Lift, string Doors, int Status, string Cause)[] cases =
        [
            (Good, """{"lab_dor": {"state": "open"}}""", 404, "no door 'lab_dor'; did you mean 'lab_door'?"),
            (Good, """{"lab_door": {"state": "ajar"}}""", 400, "one of closed, moving, open"),
            (Good, """{"lab_door": {"state": "open"}, "lab_door": {"state": "closed"}}""", 400, "given twice"),
            (Good.Replace("fire", "asleep"), "{}", 400, "one of in_service, out_of_service, fire, emergency"),
            (Good.Replace("first", new string('x', 201)), "{}", 400, "200 characters"),
            ("""{"floor": "first", "doors": "open", "mode": "fire"}""", "{}", 400, "the lift 'A' has no 'session'"),
        ];

        foreach (var (lift, doors, status, cause) in cases)
        {
            var reply = await fleet.Ask("POST", Equipment, $$"""{"lifts": {"A": {{lift}} }, "doors": {{doors}} }""");
            Assert.Contains(cause, Text(reply.Json, "error"));
            Assert.Equal(status, reply.Status);
        }
        var report = $$"""{"lifts": {"A": {{Good}} } }""";
        Assert.Equal(401, (await fleet.Ask("POST", Equipment, report, ("Authorization", "Bearer wrong"))).Status);

        var untouched = (await fleet.Ask("GET", Equipment)).Json.GetProperty("lifts").GetProperty("A");
        Assert.Equal("has not been heard", Text(untouched, "fault"));
        var (_, taken) = await fleet.Ask("POST", Equipment, report.Replace("first", "roof"));
        Assert.Equal("is in fire mode", Text(taken.GetProperty("lifts").GetProperty("A"), "fault"));
        Assert.EndsWith("no stop on 'roof'", Text(taken, "warning"));
    }

    private static string Text(JsonElement json, string key) => json.GetProperty(key).GetString();

    private static bool HasArrivedOn(JsonElement robot, string floor) =>
        Text(robot, "state") == "arrived" && Text(robot, "floor") == floor;

    private static string ReportOf(LiftState lift, DoorState door) => $$"""
        {
          "lifts": {
            "A": {
              "floor": "{{lift.Floor}}", "doors": "{{lift.Doors.Name()}}",
              "mode": "in_service", "session": "{{lift.Session.Name()}}"
            }
          },
          "doors": { "lab_door": {"state": "{{door.Name()}}"} }
        }
        """;
}
