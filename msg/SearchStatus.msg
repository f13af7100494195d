# How a search on the roadmap ended.
#
# For a running fleet it tells of one round of planning, and only of the goals that got a route in it. Their cost
# is the time until they are reached, and the bound is that of each robot alone on its motion graph, from the end of its
# released part. So `optimal` says that none of those robots could be there over 2 ms sooner, and any delay makes it
# `feasible`. Neither says what the round cost other robots.

# No search has ended yet.
string NONE=none
# No solution costs less.
string OPTIMAL=optimal
# The cost is within `suboptimality` of lower_bound.
string BOUNDED=bounded
# The best valid solution that was found within the limits.
string FEASIBLE=feasible
# It is proven that there is no solution.
string UNSOLVABLE=unsolvable
# The time or the memory ran out before any solution was found.
string TIMEOUT=timeout
string status

# In time steps. sum_of_costs is 0 where there is no solution. lower_bound is always proven.
uint64 sum_of_costs
uint64 lower_bound

# sum_of_costs / lower_bound - 1: the most by which the solution can exceed the optimum. Infinite where a search found no solution.
float64 gap

float64 search_seconds

uint64 nodes_expanded
# For a running fleet, both count only the meta-agents whose routes took effect. One of N robots is N - 1 merges.
uint32 merges
uint32 largest_meta_agent
