using action_msgs.msg;
using action_msgs.srv;
using macbs_ros.msg;
using macbs_ros.srv;
using MaCbs.Ros.Jobs;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using nav2_msgs.action;
using sensor_msgs.msg;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

public sealed class JobNodeTests : NodeTest
{
    private const string Action = "robot1/fleet_navigate_to_pose/_action";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("macbs-jobs-");
    private Fleet.Pose pose = West;

    public JobNodeTests() => Restart();

    private JobStatus Latest => ros.Last<JobStatus>("~/job_events") ?? new();

    private GoalProgress Progress => ros.Sent<GoalProgress>("robot1/goal_progress")[^1];

    public override void Dispose()
    {
        base.Dispose();
        folder.Delete(recursive: true);
    }

    [Fact]
    public void A_loaded_job_goes_on_after_a_restart_from_its_next_stop()
    {
        Assert.True(Submit(JobTo(new() { Pose = East.ToMessage() }, new() { Pose = West.ToMessage(), Confirm = true })).Success);
        DriveUntil(() => Latest.StopsDone == 1);

        Restart();
        DriveUntil(() => Latest.Awaits == JobStatus.CONFIRMATION);
        var reply = Call<CommandJob_Request, CommandJob_Response>("~/command_job", new() { Id = "j", Command = "confirm" });
        DriveUntil(() => Latest.State == JobStatus.DONE);

        Assert.True(reply.Success);
        Assert.All(ros.Sent<JobStatus>("~/job_events"), status => Assert.NotEqual(0u, status.StopsDone));
        Assert.Equal(JobStatus.DONE, Call<GetJobs_Request, GetJobs_Response>("~/get_jobs", new() { Ids = ["j"] }).Jobs[0].State);
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void Each_job_of_a_burst_on_the_topic_is_answered_once_whatever_the_others_are(bool hasBadJob)
    {
        Job To(string id) => new() { Id = id, Stops = [new() { Pose = East.ToMessage() }] };
        Assert.True(Submit(To("old")).Success);
        SpinUntil(() => Latest.Reason != "");
        var before = ros.Sent<JobStatus>("~/job_events").Count;

        Job[] burst = [To("a"), To("old"), hasBadJob ? new() { Id = "c" } : To("c"), To("d")];
        Array.ForEach(burst, job => ros.Send("~/jobs", job, Qos.Default));
        SpinUntil(() => node.Jobs.Board.Open.Count > 1);

        var answers = ros.Sent<JobStatus>("~/job_events").Skip(before).OrderBy(status => status.Id).ToList();
        Assert.Equal(["a", "c", "d", "old"], answers.Select(status => status.Id));
        Assert.Equal(hasBadJob ? ["c"] : [], answers.Where(status => status.State == JobStatus.REFUSED).Select(status => status.Id));
    }

    [Fact]
    public void A_batch_is_taken_whole_or_not_at_all_and_a_change_outlasts_a_restart()
    {
        Job first = new() { Id = "a", Stops = [new() { Pose = East.ToMessage() }], Due = new() { Sec = 2_000_000_000 }, Metadata = "{\"k\": 1}" };
        Job second = new() { Id = "b", Stops = [new() { Pose = West.ToMessage() }], After = ["a"] };
        Assert.Contains("no such job", SubmitAll(second).Reason);
        Assert.False(SubmitAll(first, new() { Id = "c" }).Success);
        Assert.Empty(node.Jobs.Board.Open);

        Assert.Equal(["b", "a"], SubmitAll(second, first).Statuses.Select(status => status.Id));
        Assert.False(Change(new() { Id = "a", Priority = 4 }).Success);
        Assert.True(Change(new() { Id = "a", SetPriority = true, Priority = 4 }).Success);
        Restart();

        var again = SubmitAll(first).Statuses[0];
        Assert.Equal((4, 2_000_000_000, "{\"k\":1}"), (again.Priority, again.Due.Sec, again.Metadata));
        var undated = Change(new() { Id = "a", SetDue = true }).Status;
        Assert.Equal((4, 0), (undated.Priority, undated.Due.Sec));

        SubmitJobs_Response SubmitAll(params Job[] jobs) =>
            Call<SubmitJobs_Request, SubmitJobs_Response>("~/submit_jobs", new() { Jobs = [.. jobs] });

        ChangeJob_Response Change(ChangeJob_Request request) => Call<ChangeJob_Request, ChangeJob_Response>("~/change_job", request);
    }

    [Fact]
    public void A_robot_that_was_added_and_never_seen_outlasts_two_restarts()
    {
        Assert.True(node.Join("cart").IsSuccess);

        Restart();
        SpinUntil(() => Robot("cart").Robot == "cart");
        Restart();

        Assert.Contains("cart", node.Coordinator.Robots.Keys);
    }

    [Fact]
    public void A_job_that_reached_the_planner_late_keeps_its_times_and_its_place_in_a_simulations_result()
    {
        var job = new Fleet.Jobs.Job("j", [new("shelf"), new("docks")]) { Due = 9 };
        var status = new JobStatus
        {
            State = JobStatus.DONE,
            Submitted = new() { Sec = 1003 },
            Finished = new() { Sec = 1010 },
            Places = ["shelf", "gate"],
        };

        var record = status.ToRecord(job, submitted: 0, epoch: 1000);

        Assert.Equal((10, false), (record.Finished, record.IsOnTime));
        Assert.Equal(new(1, "gate"), Assert.Single(record.Chosen));
    }

    [Fact]
    public void A_bad_job_on_the_topic_is_answered_with_the_cause()
    {
        ros.Send("~/jobs", JobTo(new JobStop { Place = "dock" }), Qos.Default);

        SpinUntil(() => Latest.State == JobStatus.REFUSED);
        Assert.Equal("the job 'j': the site has no place 'dock'", Latest.Reason);
    }

    [Theory]
    [InlineData(true, JobStatus.DONE, "")]
    [InlineData(false, JobStatus.RUNNING, JobStatus.DECISION)]
    public void A_stop_with_actions_ends_on_the_robots_word(bool success, string state, string awaits)
    {
        Submit(JobTo(new JobStop { Pose = East.ToMessage(), Actions = [new() { Type = "pick" }] }));
        DriveUntil(() => Progress.Actions is [{ Type: "pick" }]);
        ros.Send("robot1/action_results", new ActionResult { GoalId = Progress.GoalId - 1, Success = true }, Qos.Default);
        var later = time.GetUtcNow().AddSeconds(3);
        DriveUntil(() => time.GetUtcNow() > later);
        Assert.Equal((JobStatus.RUNNING, "j"), (Latest.State, Progress.Job));

        ros.Send("robot1/action_results", new ActionResult { GoalId = Progress.GoalId, Success = success, Reason = "no pallet" }, Qos.Default);

        DriveUntil(() => (Latest.State, Latest.Awaits) == (state, awaits));
        Assert.Equal(!success, Latest.Reason.Contains("no pallet"));
    }

    [Fact]
    public void A_robot_drives_on_to_its_stop_while_the_store_is_locked_and_nothing_more_is_reported()
    {
        Submit(JobTo(new() { Pose = East.ToMessage() }, new() { Pose = West.ToMessage() }));
        DriveUntil(() => Latest.State == JobStatus.RUNNING);
        using (var other = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={folder.FullName}/state.jobs.sqlite;Pooling=false"))
        {
            other.Open();
            using var locked = other.BeginTransaction();
            DriveUntil(() => node.Coordinator.Robots["robot1"].Goal is { WasReached: true });
            DriveUntil(() => Status.Reason.Contains("another program has it locked"));

            Assert.True(node.Coordinator.Robots["robot1"].Goal.WasReached, "it was sent on to its next stop");
            Assert.Equal((East.Position, 0u), (pose.Position, Latest.StopsDone));
        }

        DriveUntil(() => Latest.State == JobStatus.DONE);
    }

    [Fact]
    public void A_goal_in_a_wall_leaves_a_job_alone()
    {
        Submit(JobTo(new() { Pose = East.ToMessage() }, new() { Pose = West.ToMessage() }));
        DriveUntil(() => Latest.StopsDone == 1);

        ros.Send("robot1/fleet_goal", Goal(InTheWall), Qos.Default);

        DriveUntil(() => Latest.State == JobStatus.DONE);
        Assert.Contains("robot1: goal refused: goal (3.20, 0.40) is inside an obstacle", Status.Reason);
    }

    [Fact]
    public void A_paused_fleet_is_released_nothing()
    {
        Assert.True(Call<CommandRobots_Request, CommandRobots_Response>("~/command_robots", new() { Command = "pause" }).Success);
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        var later = time.GetUtcNow().AddSeconds(3);

        DriveUntil(() => time.GetUtcNow() > later);

        Assert.Equal((West.Position, "the fleet is paused"), (pose.Position, Robot("robot1").Reason));
        Assert.Equal(RobotStatus.PAUSED, Robot("robot1").State);
    }

    [Fact]
    public void The_action_gives_feedback_and_succeeds_at_the_goal()
    {
        var result = Navigate(1, East);
        SpinUntil(() => ros.Sent<NavigateToPose_FeedbackMessage>($"{Action}/feedback") is [.., { Feedback.EstimatedTimeRemaining.Sec: > 0 }]);

        Assert.Equal(4, ros.Sent<NavigateToPose_FeedbackMessage>($"{Action}/feedback")[^1].Feedback.DistanceRemaining, 0.3);
        Assert.InRange(Progress.Arrival.ToSeconds() - Progress.Header.Stamp.ToSeconds(), 7, 13);
        DriveUntil(() => result.IsCompleted);
        Assert.Equal((GoalStatus.STATUS_SUCCEEDED, East.Position), (StatusOf(result).Status, pose.Position));
    }

    [Fact]
    public void An_action_is_aborted_by_a_newer_goal_or_a_wall_and_can_be_cancelled()
    {
        var replaced = Navigate(1, East);
        var rejected = Navigate(2, InTheWall);
        SpinUntil(() => rejected.IsCompleted);
        var cancelled = Navigate(3, East);

        var reply = Call<CancelGoal_Request, CancelGoal_Response>($"{Action}/cancel_goal", new());
        SpinUntil(() => cancelled.IsCompleted && !Robot("robot1").HasGoal);

        Assert.Equal([GoalStatus.STATUS_ABORTED, GoalStatus.STATUS_ABORTED, GoalStatus.STATUS_CANCELED], new[] { replaced, rejected, cancelled }.Select(each => StatusOf(each).Status));
        Assert.Contains("obstacle", StatusOf(rejected).Result.ErrorMsg);
        Assert.Equal(3, Assert.Single(reply.GoalsCanceling).GoalId.Uuid[0]);
    }

    [Theory]
    [InlineData(0.5f, float.NaN, float.NaN, 0.5)]
    [InlineData(50f, 0f, 0f, 0.5)]
    [InlineData(float.NaN, 10f, 40f, 0.25)]
    [InlineData(0f, 10f, 40f, 0.25)]
    [InlineData(0f, 0f, 0f, 0.0)]
    [InlineData(float.NaN, float.NaN, float.NaN, null)]
    public void A_charge_is_read_as_drivers_give_it(float percentage, float charge, float capacity, double? share) =>
        Assert.Equal(share, WorkLink.ShareOf(new BatteryState { Percentage = percentage, Charge = charge, Capacity = capacity }));

    private static NavigateToPose_GetResult_Response StatusOf(Task<NavigateToPose_GetResult_Response> result) => result.Result;

    [Fact]
    public async Task Requests_that_come_just_after_a_robot_is_removed_are_answered()
    {
        Drive();
        _ = Navigate(1, East);

        node.Leave("robot1");

        var goal = new NavigateToPose_SendGoal_Request { Goal = { Pose = Goal(West) } };
        var begun = ros.Call<NavigateToPose_SendGoal_Request, NavigateToPose_SendGoal_Response>(
            $"{Action}/send_goal", goal);
        var cancelled = ros.Call<CancelGoal_Request, CancelGoal_Response>($"{Action}/cancel_goal", new());
        Assert.False((await begun).Accepted);
        Assert.Single((await cancelled).GoalsCanceling);
        SpinUntil(() => Status.Robots is []);
    }

    private static Job JobTo(params JobStop[] stops) => new() { Id = "j", Stops = [.. stops] };

    private SubmitJob_Response Submit(Job job) => Call<SubmitJob_Request, SubmitJob_Response>("~/submit_job", new() { Job = job });

    private Task<NavigateToPose_GetResult_Response> Navigate(byte id, Fleet.Pose goal)
    {
        var request = new NavigateToPose_SendGoal_Request { Goal = { Pose = Goal(goal) } };
        request.GoalId.Uuid[0] = id;
        Assert.True(Call<NavigateToPose_SendGoal_Request, NavigateToPose_SendGoal_Response>($"{Action}/send_goal", request).Accepted);
        return ros.Call<NavigateToPose_GetResult_Request, NavigateToPose_GetResult_Response>($"{Action}/get_result", new() { GoalId = request.GoalId });
    }

    private void Restart()
    {
        Start(null, "-p", $"state_file:={folder.FullName}/state.json", "-p", "pose_timeout:=5.0");
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("robot1/odom", Odometry(pose), Qos.SensorData);
    }

    private void DriveUntil(Func<bool> condition) => SpinUntil(() =>
    {
        if (ros.Last<TimedPlan>("robot1/timed_plan") is { } plan)
            pose = plan.Waypoints[(int)plan.Released - 1].Pose.ToPose();
        ros.Send("robot1/odom", Odometry(pose), Qos.SensorData);
        return condition();
    });
}
