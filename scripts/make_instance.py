"""Print a random routing instance. The examples that ship with clq are made by:

python scripts/make_instance.py bakery 24 > clquatre_cli/cvrp/examples/bakery.vrp
python scripts/make_instance.py couriers 80 --towns 5 --length 1500 > .../couriers.vrp
python scripts/make_instance.py parcels 300 --towns 12 --capacity 300 > .../parcels.vrp
"""

import argparse

import numpy as np


def instance_text(
    name: str, customers: int, towns: int = 0, capacity: int = 100, length: int = 0
) -> str:
    rng = np.random.default_rng(customers)
    points = rng.uniform(0, 1000, (customers, 2))
    if towns:
        centres = rng.uniform(100, 900, (towns, 2))
        points = rng.normal(centres[rng.integers(towns, size=customers)], 60)
    nodes = [[500, 500], *points.round().astype(int).tolist()]
    demands = [0, *rng.integers(1, 31, customers)]
    lines = [f"NAME : {name}", "COMMENT : random, by scripts/make_instance.py", "TYPE : CVRP"]
    lines += [f"DIMENSION : {len(nodes)}", "EDGE_WEIGHT_TYPE : EUC_2D", f"CAPACITY : {capacity}"]
    lines += [f"DISTANCE : {length}", "SERVICE_TIME : 30"] if length else []
    lines += ["NODE_COORD_SECTION", *(f"{i} {x} {y}" for i, (x, y) in enumerate(nodes, 1))]
    lines += ["DEMAND_SECTION", *(f"{i} {demand}" for i, demand in enumerate(demands, 1))]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name")
    parser.add_argument("customers", type=int)
    parser.add_argument("--towns", type=int, default=0, help="clusters; 0 spreads them evenly")
    parser.add_argument("--capacity", type=int, default=100)
    parser.add_argument("--length", type=int, default=0, help="a limit on each route's length")
    print(instance_text(**vars(parser.parse_args())))
