using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>A running fleet as its operators see it, in the node or in a simulation. Only the thread that runs it may use this.</summary>
internal interface IFleetControls
{
    Coordinator Coordinator { get; }

    JobRunner Jobs { get; }

    /// <summary>The one in force, which is known before there is a map.</summary>
    Site Site { get; }

    /// <summary>What is wrong with the fleet as a whole, or nothing.</summary>
    string Reason { get; }

    /// <summary>Each robot's state and reason, as users are told them.</summary>
    IEnumerable<RobotReport> Reports { get; }

    /// <summary>Opens or closes one of the site's zones.</summary>
    Answer SetZone(string zone, bool isClosed);

    /// <summary>Stores the robots as they are about to be. Returns why that failed, or null.</summary>
    string? Store(IReadOnlyList<RobotMemo> robots);

    /// <summary>Adds a robot to the fleet, for good.</summary>
    Answer Join(string robot);

    /// <summary>Reads the site file again. It is answered once the new site is in force, or refused.</summary>
    Task<Answer> ReloadSite();

    /// <summary>Takes a robot out of the coordinator, which frees its space.</summary>
    void Leave(string robot);
}
