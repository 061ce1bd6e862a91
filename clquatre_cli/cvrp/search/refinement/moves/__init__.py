"""The moves of the local search, a file each. `neighbourhood` tries them all and applies the best.

A move has two functions. `try_...` works out its effect in constant time and offers it as the best
move. `draft_...` writes out the new routes once it has won, and returns their sizes.

u is the customer whose moves are tried, and v a neighbour. U and V are their VISIT records. u is at
position i of route r, and v at position j of route s. `added` is a change in distance.
"""
