using diagnostic_msgs.msg;
using MaCbs.Ros.Transport;
using rcl_interfaces.msg;
using rcl_interfaces.srv;

namespace MaCbs.Ros.Endpoints;

/// <summary>The topics and services that the ROS 2 tools expect of a node.</summary>
internal static class StandardEndpoints
{
    public static readonly Input<rosgraph_msgs.msg.Clock> Clock = new("/clock", Qos.SensorData,
        "The time, under `use_sim_time`.");

    public static readonly Output<DiagnosticArray> Diagnostics = new("/diagnostics", Qos.Default,
        "Once a second: the planner and its last search, then each robot, lift and door.");

    public static readonly Output<Log> Rosout = new("/rosout", Qos.Latched with { Depth = 1000, LifespanSeconds = 10 },
        "The log. A late subscriber gets the last 10 s.");

    public static readonly Output<ParameterEvent> ParameterEvents = new("/parameter_events", Qos.Default with { Depth = 1000 },
        "Every parameter at the start, and each change.");

    public static readonly Service<ListParameters, ListParameters_Request, ListParameters_Response> List =
        new("~/list_parameters", "For `ros2 param list` and `dump`.");

    public static readonly Service<GetParameters, GetParameters_Request, GetParameters_Response> Get =
        new("~/get_parameters", "For `ros2 param get`.");

    public static readonly Service<GetParameterTypes, GetParameterTypes_Request, GetParameterTypes_Response> GetTypes =
        new("~/get_parameter_types", "The types of the present values.");

    public static readonly Service<DescribeParameters, DescribeParameters_Request, DescribeParameters_Response> Describe =
        new("~/describe_parameters", "For `ros2 param describe`.");

    public static readonly Service<SetParameters, SetParameters_Request, SetParameters_Response> Set =
        new("~/set_parameters", "For `ros2 param set` and `load`. A bad value is refused with the reason, and the old one stays.");

    public static readonly Service<SetParametersAtomically, SetParametersAtomically_Request, SetParametersAtomically_Response> SetAtomically =
        new("~/set_parameters_atomically", "Sets all of the values, or none.");
}
