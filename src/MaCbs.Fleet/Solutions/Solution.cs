using MaCbs.Fleet.Scheduling;
using MaCbs.Search;

namespace MaCbs.Fleet.Solutions;

/// <summary>
/// A route for each robot, whose moves are safe in the order of their entries, and the search that found them.
/// </summary>
internal sealed record Solution(Route[] Routes, SearchResult Search, bool HasBound);
