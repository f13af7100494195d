using MaCbs.Fleet.Execution;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;

namespace MaCbs.Ros.Following;

/// <summary>A robot's orders: from <c>drive_plan</c>, or from <c>timed_plan</c> while the planner has sent only that.</summary>
internal sealed class PlanFeed : IDisposable
{
    public const string Topic = "timed_plan";

    private readonly IDisposable[] subscriptions;
    private bool hasDrivePlans;

    /// <param name="transport">The node's.</param>
    /// <param name="receive">Gets each order, and its frame.</param>
    /// <param name="refuse">Gets the topic of a plan that no robot could follow, and the reason.</param>
    /// <param name="prefix">The robot's namespace and a slash, unless the node is in it.</param>
    /// <param name="needsDrivePlans">Ignores <c>timed_plan</c> from the start.</param>
    public PlanFeed(ITransport transport, Action<RobotOrder, string> receive, Action<string, string> refuse, string prefix = "", bool needsDrivePlans = false)
    {
        hasDrivePlans = needsDrivePlans;
        subscriptions =
        [
            transport.Subscribe<DrivePlan>($"{prefix}drive_plan", Qos.Latched, plan =>
            {
                hasDrivePlans = true;
                Hear("drive_plan", plan.Plan, plan.ToOrder);
            }),
            transport.Subscribe<TimedPlan>(prefix + Topic, Qos.Latched, plan =>
            {
                if (!hasDrivePlans)
                    Hear(Topic, plan, plan.ToOrder);
            }),
        ];

        void Hear(string topic, TimedPlan plan, Func<RobotOrder> read)
        {
            try
            {
                receive(read(), plan.Header.Frame() ?? "map");
            }
            catch (ArgumentException fault)
            {
                refuse(topic, fault.Message);
            }
        }
    }

    public void Dispose() => Array.ForEach(subscriptions, subscription => subscription.Dispose());
}
