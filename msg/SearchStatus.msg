# How a search on the roadmap ended.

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
uint32 merges
uint32 largest_meta_agent
