"""All of routing's compiled code: the paper's `decoding`, and the `refinement` of its best plan.

Node 0 is the depot. A route is stored as a row that starts and ends with the depot, so its
customers are at positions 1 to size. A route's length is its travel and its service times.
"""
