"""communities.py networkit|igraph EDGES OUTPUT, or communities.py modularity EDGES RESULT"""
import glob
import sys

import numpy as np
from feed import read_edges, write_table
from stopwatch import Stopwatch


def igraph_graph():
    # igraph imports matplotlib if it is installed, and does not need it.
    sys.modules["matplotlib"] = None
    from igraph import Graph

    return Graph(len(ids), np.column_stack([sources, targets]))


def with_igraph():
    graph = igraph_graph()
    watch.lap("load")
    return graph.community_leiden("modularity").membership


def with_networkit():
    import networkit as nk

    graph = nk.Graph(len(ids))
    graph.addEdges((sources.astype(np.uint64), targets.astype(np.uint64)))
    watch.lap("load")
    return nk.community.ParallelLeiden(graph).run().getPartition().getVector()


def modularity():
    """Of a result's table, from the definition."""
    import pandas as pd

    table = pd.concat(map(pd.read_csv, glob.glob(f"{folder}/communities/*.csv")))
    labels = pd.factorize(table.set_index("id").community.loc[ids.to_numpy()])[0]
    near, far = labels[sources], labels[targets]
    shares = np.bincount(np.concatenate([near, far])) / (2 * len(near))
    return float(np.mean(near == far) - shares @ shares)


method, path, folder = sys.argv[1:]
watch = Stopwatch()
sources, targets, ids = read_edges(path)
if method == "modularity":
    print(modularity())
else:
    communities = {"igraph": with_igraph, "networkit": with_networkit}[method]()
    watch.lap("communities")
    write_table(folder, "communities", {"id": ids, "community": communities})
    watch.lap("write")
    watch.print()
