"""analyses.py ANALYSIS EDGES OUTPUT

Each function returns a table's name and its columns. It imports only the library that it uses.
"""
import sys

import numpy as np
from feed import read_edges, simple_edges, write_table
from stopwatch import Stopwatch


def networkit_graph(directed):
    import networkit as nk

    graph = nk.Graph(len(ids), directed=directed)
    ends = (sources, targets) if directed else simple_edges(sources, targets)
    graph.addEdges(tuple(end.astype(np.uint64) for end in ends))
    watch.lap("load")
    return nk, graph


def scipy_matrix(dtype=float):
    from scipy.sparse import csr_array

    links = csr_array((np.ones(len(sources), dtype), (sources, targets)), shape=(len(ids), len(ids)))
    watch.lap("load")
    return links


def ranked(**columns):
    order = np.argsort(-next(iter(columns.values())))
    return {"id": ids.take(order), **{name: values[order] for name, values in columns.items()}}


def label_propagation():
    nk, graph = networkit_graph(directed=False)
    labels = nk.community.PLP(graph, maxIterations=10).run().getPartition().getVector()
    return "label_propagation", {"id": ids, "community": labels}


def triangles():
    nk, graph = networkit_graph(directed=False)
    clustering = np.array(nk.centrality.LocalClusteringCoefficient(graph, turbo=True).run().scores())
    degrees = np.array(nk.centrality.DegreeCentrality(graph).run().scores())
    counts = np.rint(clustering * degrees * (degrees - 1) / 2).astype(np.int64)
    return "triangles", ranked(triangles=counts, clustering=clustering)


def similar(top=10, rows_at_once=2048):
    """Jaccard from a sparse product, a band of rows at a time on every core. Ties fall anyhow."""
    import os
    from concurrent.futures import ThreadPoolExecutor

    links = scipy_matrix(np.int16)
    back, sizes = links.T.tocsr(), np.diff(links.indptr)

    def band(first):
        shared = links[first : first + rows_at_once] @ back
        lengths = np.diff(shared.indptr)
        rows = np.repeat(np.arange(first, first + len(lengths), dtype=np.int32), lengths)
        scores = shared.data / (sizes[rows] + sizes[shared.indices] - shared.data)
        scores[rows == shared.indices] = 0
        padded = np.zeros((len(lengths), max(lengths.max(), top + 1)))
        padded[np.arange(padded.shape[1]) < lengths[:, None]] = -scores
        best = np.argpartition(padded, top, axis=1)[:, :top]
        best = np.take_along_axis(best, np.take_along_axis(padded, best, 1).argsort(axis=1), 1)
        row, position = np.nonzero(np.take_along_axis(padded, best, 1))
        at = shared.indptr[row] + best[row, position]
        return rows[at], position + 1, shared.indices[at], scores[at]

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        bands = list(pool.map(band, range(0, len(ids), rows_at_once)))
    node, position, other, score = map(np.concatenate, zip(*bands))
    return "similar", {"id": ids.take(node), "position": position, "similar": ids.take(other), "score": score}


def hits(tolerance=1e-9, rounds=200):
    links = scipy_matrix()
    hub, authority = np.ones(len(ids)), np.zeros(len(ids))
    for _ in range(rounds):
        before, authority = authority, links.T @ hub
        authority /= authority.sum()
        hub = links @ authority
        if np.abs(authority - before).sum() <= tolerance:
            break
    return "hits", ranked(authority=authority, hub=hub / hub.sum())


def strong_components():
    from scipy.sparse.csgraph import connected_components

    _, labels = connected_components(scipy_matrix(), connection="strong")
    return "strong_components", {"id": ids, "component": labels}


def cores():
    nk, graph = networkit_graph(directed=False)
    return "cores", ranked(core=np.array(nk.centrality.CoreDecomposition(graph).run().scores(), np.int64))


def sample(count=64):
    return np.random.default_rng(0).choice(len(ids), min(count, len(ids)), replace=False)


def betweenness():
    import igraph

    graph = igraph.Graph(len(ids), directed=True)
    graph.add_edges(np.column_stack([sources, targets]))
    watch.lap("load")
    origins = sample()
    totals = np.array(graph.betweenness(sources=origins.tolist()))
    return "betweenness", ranked(score=totals * len(ids) / len(origins))


def harmonic():
    from scipy.sparse.csgraph import breadth_first_order

    links, origins, totals = scipy_matrix(), sample(), np.zeros(len(ids))
    for origin in origins:
        order, parents = breadth_first_order(links, origin)
        # Children come in the order of their parents, so each depth ends where its parents do.
        children = np.cumsum(np.bincount(parents[order[1:]], minlength=len(ids))[order])
        start, hops = 1, 1
        while start < len(order):
            end = 1 + children[start - 1]
            totals[order[start:end]] += 1 / hops
            start, hops = end, hops + 1
    return "harmonic", ranked(score=totals * len(ids) / len(origins))


analyses = {
    "strongComponents": strong_components,
    "cores": cores,
    "betweenness": betweenness,
    "harmonic": harmonic,
    "labelPropagation": label_propagation,
    "triangles": triangles,
    "similar": similar,
    "hits": hits,
}
name, path, output = sys.argv[1:]
watch = Stopwatch()
sources, targets, ids = read_edges(path)
table, columns = analyses[name]()
watch.lap(name)
write_table(output, table, columns)
watch.lap("write")
watch.print()
