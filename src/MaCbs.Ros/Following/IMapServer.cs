namespace MaCbs.Ros.Following;

/// <summary>What holds a robot's own map.</summary>
internal interface IMapServer : IDisposable
{
    /// <summary>Has it load a map. The outcome is why that failed, or null.</summary>
    /// <remarks>The task ends within a spin of the transport, or never.</remarks>
    Task<string?> Load(string file);

    /// <summary>Has the robot forget the obstacles of the floor that it has left.</summary>
    void ClearCostmaps();
}
