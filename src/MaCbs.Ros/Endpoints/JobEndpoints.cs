using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using sensor_msgs.msg;

namespace MaCbs.Ros.Endpoints;

/// <summary>The planner's topics and services for jobs.</summary>
internal static class JobEndpoints
{
    public static readonly Input<Job> Jobs = new("~/jobs", Qos.Default with { Depth = 1000 },
        "Gives the fleet [a job](jobs.md). The answer comes on `~/job_events`, also for a job that is sent again.");

    public static readonly Input<BatteryState> Battery = new($"{Endpoint.Robot}/battery_state", Qos.SensorData,
        "The robot's charge: `percentage`, or else `charge` over `capacity`.");

    public static readonly Input<ActionResult> ActionResults = new($"{Endpoint.Robot}/action_results", Qos.Default,
        "The robot's word that it has done the actions of a stop, or that they failed.");

    public static readonly Output<JobStatus> Events = new("~/job_events", Qos.Default with { Depth = 1000 },
        "A job's status, each time that it changes.");

    public static readonly Output<GoalProgress> Progress = new($"{Endpoint.Robot}/goal_progress", Qos.Latched,
        "Its goal's id, the distance left and the time of arrival, twice a second while they change.");

    public static readonly Service<SubmitJob, SubmitJob_Request, SubmitJob_Response> Submit = new("~/submit_job",
        "Gives the fleet a job, and answers once that is stored.");

    public static readonly Service<SubmitJobs, SubmitJobs_Request, SubmitJobs_Response> SubmitBatch = new("~/submit_jobs",
        "Gives the fleet all of some jobs, or none.");

    public static readonly Service<ChangeJob, ChangeJob_Request, ChangeJob_Response> Change = new("~/change_job",
        "Changes an open job's priority or due time.");

    public static readonly Service<CommandJob, CommandJob_Request, CommandJob_Response> Command = new("~/command_job",
        "Cancels a job, confirms its stop, or decides on one whose robot has failed.");

    public static readonly Service<GetJobs, GetJobs_Request, GetJobs_Response> Get = new("~/get_jobs",
        "The status of some jobs, or of the open ones.");

    public static readonly Service<CommandRobots, CommandRobots_Request, CommandRobots_Response> CommandRobots = new("~/command_robots",
        "Pauses or resumes robots or the fleet, or takes robots out of service.");
}
