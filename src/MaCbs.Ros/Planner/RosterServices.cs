using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Transport;
using macbs_ros.srv;
using Serilog;

namespace MaCbs.Ros.Planner;

/// <summary>The services <c>~/cancel</c> and <c>~/leave</c>.</summary>
internal sealed class RosterServices(IFleetControls fleet, Roster roster, ILogger log)
{
    private const int MostNamed = 5;

    public void Serve(ITransport transport)
    {
        PlannerEndpoints.Cancel.Serve(transport, Cancel);
        PlannerEndpoints.Leave.Serve(transport, Leave);
    }

    private List<string> Known(List<string> names) => [.. names.Select(roster.NameOf).OfType<string>().Distinct()];

    /// <summary>Names those that are not in the fleet. Empty if all are.</summary>
    private string Unknown(List<string> names)
    {
        var unknown = names.FindAll(name => !roster.Has(name));
        return unknown is [] ? "" : $"no robot is named {string.Join(" or ", unknown.Take(MostNamed).Select(Wording.Quote))}";
    }

    private CancelGoals_Response Cancel(CancelGoals_Request request)
    {
        var robots = fleet.Coordinator.Robots;
        List<string> named = request.Robots is [] ? [.. robots.Keys] : Known(request.Robots);
        var cancelled = named.FindAll(name => robots[name].Goal is { Errand: null });
        var answer = fleet.CancelGoals(cancelled);
        if (!answer.IsSuccess)
            return new CancelGoals_Response { Reason = answer.Reason };
        cancelled.ForEach(robot => log.Information("{Robot:l}: goal cancelled", robot));
        var unknown = Unknown(request.Robots);
        var working = named.Find(name => robots[name].Goal is { IsLive: true, Errand: not null });
        return new CancelGoals_Response
        {
            Success = unknown == "",
            Reason = unknown == "" && working is not null ? $"{working} goes on with its job, or to park or charge; pause it to stop that" : unknown,
            Cancelled = cancelled,
        };
    }

    private LeaveFleet_Response Leave(LeaveFleet_Request request)
    {
        if (request.Robots is [])
            return new LeaveFleet_Response { Reason = "name the robots that leave" };
        var unknown = Unknown(request.Robots);
        var answer = fleet.Remove(Known(request.Robots));
        var reason = answer.IsSuccess ? unknown : answer.Reason;
        return new LeaveFleet_Response { Success = reason == "", Reason = reason };
    }
}
