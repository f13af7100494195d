using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>What a robot has been given to do.</summary>
internal abstract record Duty;

internal sealed record JobDuty(string Job) : Duty;

/// <summary>To go to a place, and stay until there is other work.</summary>
/// <param name="Place">A parking place, a charger, or a spot out of the way.</param>
/// <param name="MustCharge">Whether it takes no job until it has charged.</param>
internal sealed record RestDuty(SitePlace Place, bool MustCharge = false) : Duty;
