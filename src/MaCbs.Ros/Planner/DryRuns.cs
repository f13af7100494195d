using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Search;
using macbs_ros.srv;

namespace MaCbs.Ros.Planner;

/// <summary>Answers <c>~/plan</c>, one call at a time, on a thread that the running fleet does not wait for.</summary>
internal sealed class DryRuns : IDisposable
{
    private const int MostWaiting = 16;

    private readonly Queue<(PlanFleet_Request Request, TaskCompletionSource<PlanFleet_Response> Reply)> waiting = new();
    private readonly Coordinator coordinator;
    private readonly Roster roster;
    private readonly Worker worker;

    public DryRuns(ITransport transport, Coordinator coordinator, Roster roster)
    {
        (this.coordinator, this.roster, worker) = (coordinator, roster, new Worker(transport.Wake));
        PlannerEndpoints.Plan.ServeLater(transport, request =>
        {
            var reply = new TaskCompletionSource<PlanFleet_Response>();
            if (waiting.Count < MostWaiting)
                waiting.Enqueue((request, reply));
            else
                reply.SetResult(Refusal($"{MostWaiting} dry runs are waiting already"));
            return reply.Task;
        });
    }

    public bool IsRunning => worker.IsRunning;

    /// <summary>Sends a finished answer, and starts the next. <paramref name="now"/> is the clock's seconds.</summary>
    public void Step(SearchOptions options, double now)
    {
        worker.Collect();
        if (worker.IsBusy || !waiting.TryDequeue(out var call))
            return;
        try
        {
            var goals = call.Request.Goals.ConvertAll(goal => roster.Check(goal, call.Request.Header.Frame()));
            var request = coordinator.Preview(goals);
            var frame = roster.Frames!.Of(request.Floor);
            worker.Start(
                cancellation => request.Run(options, cancellation),
                plan => call.Reply.SetResult(Answer(request, plan, goals, frame, now)),
                fault => call.Reply.SetResult(Refusal(fault.Message)));
        }
        catch (ArgumentException fault)
        {
            call.Reply.SetResult(Refusal(fault.Message));
        }
    }

    public void Dispose() => worker.Dispose();

    private static PlanFleet_Response Refusal(string reason) => new() { Reason = reason, Search = ((SearchReport?)null).ToMessage() };

    private static PlanFleet_Response Answer(
        PreviewRequest request, FleetPlan plan, List<AskedGoal> goals, string frame, double now)
    {
        var asked = goals.Select(goal => goal.Robot).ToHashSet();
        var rejected = plan.Robots.Where(robot => robot.Rejection is not null && asked.Contains(robot.Name)).ToList();
        List<RobotOrder> orders =
            [.. plan.Robots.Select(robot => request.OrderOf(robot, now) with { Floor = request.Floor })];
        var search = plan.Search.ToMessage();
        if (!plan.HasBound)
            search.Gap = double.PositiveInfinity;
        return new PlanFleet_Response
        {
            Success = rejected.Count == 0,
            Reason = string.Join("; ", rejected.Select(robot => $"{robot.Name}: {robot.Rejection}")),
            Search = search,
            Plans = orders.ConvertAll(order => order.ToMessage(frame)),
            MotionPlans = orders.ConvertAll(order => order.ToMotionPlan(frame)),
        };
    }
}
