using MaCbs.Ros.Transport;
using nav2_msgs.srv;

namespace MaCbs.Ros.Following;

/// <summary>Nav2's map server and costmaps, in the node's namespace.</summary>
/// <exception cref="TransportException">The transport lacks the services' types.</exception>
internal sealed class Nav2Maps(ITransport transport) : IMapServer
{
    private const string Service = "map_server/load_map";

    private readonly IClient<LoadMap_Request, LoadMap_Response> loader =
        transport.CreateClient<LoadMap, LoadMap_Request, LoadMap_Response>(Service);

    private readonly IRequester<ClearEntireCostmap_Request>[] costmaps =
        [CostmapOf(transport, "local_costmap"), CostmapOf(transport, "global_costmap")];

    public Task<string?> Load(string file)
    {
        if (!loader.IsReady)
            return Task.FromResult<string?>($"nothing serves {transport.Names.ResolveService(Service)}");
        return loader.Call(new LoadMap_Request { MapUrl = file }).ContinueWith(
            call => call.Exception?.GetBaseException().Message ?? FaultOf(call.Result.Result, file),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
    }

    public void ClearCostmaps()
    {
        foreach (var costmap in costmaps.Where(each => each.IsReady))
            costmap.Send(new ClearEntireCostmap_Request());
    }

    public void Dispose() => Array.ForEach<IDisposable>([loader, .. costmaps], client => client.Dispose());

    private static IRequester<ClearEntireCostmap_Request> CostmapOf(ITransport transport, string name) =>
        transport.CreateRequester<ClearEntireCostmap, ClearEntireCostmap_Request, ClearEntireCostmap_Response>(
            $"{name}/clear_entirely_{name}");

    private static string? FaultOf(byte result, string file) => result switch
    {
        LoadMap_Response.RESULT_SUCCESS => null,
        LoadMap_Response.RESULT_MAP_DOES_NOT_EXIST or LoadMap_Response.RESULT_INVALID_MAP_METADATA =>
            $"the map server cannot read {file}; if the robot has it elsewhere, give the floor a robot_map",
        LoadMap_Response.RESULT_INVALID_MAP_DATA => $"the map server cannot read the image of {file}",
        _ => $"the map server failed to load {file}",
    };
}
