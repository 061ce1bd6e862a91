"""`solve_cvrp`: an optimizer joined to a routing instance, with threads and a time limit."""
