namespace MaCbs.Fleet.Execution;

/// <summary>What is known of a robot that reports seldom, and drives its released part whether or not it is heard.</summary>
/// <param name="Pose">Where it last said that it was, or null. It may be further along its released part.</param>
/// <param name="IsBusy">It says that it is getting on, so a pose that stands is no stall.</param>
/// <param name="IsCommitted">It may still drive what it was sent, so its released part is kept even when it is off its route.</param>
/// <param name="Fault">Why it must be held, or null.</param>
internal sealed record VehicleWord(Pose? Pose, bool IsBusy, bool IsCommitted, string? Fault);
