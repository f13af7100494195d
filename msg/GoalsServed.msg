# How many goals got their first route to their place from each step of the planner, since it started.
# A goal counts once, when that route takes effect. A job's stops, parking and charging are goals too.

# The safe-interval search found a route between the other robots' routes.
uint64 alone
# The conflict tree changed other robots' routes too.
uint64 conflict_tree
# Robots were merged, and `solver` planned the meta-agent.
uint64 optimal_solver
# Robots were merged, and the complete search planned the meta-agent.
uint64 complete_search
