using MaCbs.Fleet.Execution;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;

namespace MaCbs.Ros.Following;

/// <summary>A robot's orders, from <c>motion_plan</c>.</summary>
internal sealed class PlanFeed : IDisposable
{
    public const string Topic = "motion_plan";

    private readonly IDisposable subscription;

    /// <param name="transport">The node's.</param>
    /// <param name="receive">Gets each order, and what it says of its floor.</param>
    /// <param name="refuse">Gets the topic of a plan that no robot could follow, and the reason.</param>
    /// <param name="prefix">The robot's namespace and a slash, unless the node is in it.</param>
    public PlanFeed(
        ITransport transport, Action<RobotOrder, FloorOrder> receive, Action<string, string> refuse, string prefix = "")
    {
        subscription = transport.Subscribe<MotionPlan>(prefix + Topic, Qos.Latched, message =>
        {
            try
            {
                var order = message.ToOrder();
                var frame = message.Plan.Header.Frame() ?? "map";
                receive(order, new FloorOrder(order.Floor, frame, message.MapFile, order.Arrival));
            }
            catch (ArgumentException fault)
            {
                refuse(Topic, fault.Message);
            }
        });
    }

    public void Dispose() => subscription.Dispose();
}
