"""check.py METHOD RESULT ARGUMENT...: exits with 1 unless GraphJob's result is right."""
import glob
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import streamed
from feed import number_ids, read_edges, read_table, simple_edges
from power_method import page_rank
from pyarrow import csv
from scipy.sparse import bmat, csr_array

SAMPLED_NODES = 500
SETTLED = 1e-7


def require(holds, complaint):
    if not holds:
        sys.exit(f"The answers differ: {complaint}")


def read_result(folder, name):
    texts = csv.ConvertOptions(column_types=dict.fromkeys(["id", "recommended", "parent"], pa.string()))
    parts = sorted(glob.glob(f"{folder}/{name}/part-*.csv"))
    require(parts, f"{folder} has no {name} table")
    tables = [csv.read_csv(part, convert_options=texts) for part in parts]
    # A part whose scores are all whole reads as integers.
    return pa.concat_tables([table for table in tables if len(table)] or tables, promote_options="permissive").to_pandas()


def rows_of(table, ids):
    """The row of each id. The table must hold exactly these."""
    rows = pd.Index(table["id"]).get_indexer(ids)
    require(len(table) == len(ids) and (rows >= 0).all(), "not the same nodes")
    return rows


def text_of(ids):
    return pd.Index(ids.cast(pa.string()).to_pandas())


def compare_scores(ranking, ids, scores, tolerance=1e-9):
    require(ranking["score"].is_monotonic_decreasing, "the ranking is out of order")
    error = np.abs(ranking["score"].to_numpy()[rows_of(ranking, ids)] / scores - 1).max()
    require(error <= tolerance, f"a score is off by a relative {error:.1e}")
    return f"{len(ids):,} scores within a relative {error:.0e}"


def compare_components(result, peer, table="components"):
    ours, theirs = read_result(result, table), read_result(peer, table)
    labels = ours["component"].to_numpy()[rows_of(ours, theirs["id"])]
    pairs = pd.DataFrame({"ours": labels, "theirs": theirs["component"]}).drop_duplicates()
    require(pairs["ours"].is_unique and pairs["theirs"].is_unique, "not the same components")
    return f"the same {len(pairs):,} components"


def tables(result, peer, tolerance="1e-9"):
    ours, theirs = read_result(result, "pagerank"), read_result(peer, "pagerank")
    scores = compare_scores(ours, theirs["id"], theirs["score"].to_numpy(), float(tolerance))
    return f"{scores}, {compare_components(result, peer)}"


def top_ten(result, peer):
    """Spark's rounds lose the rank of sinks, so its scores differ."""
    ours, theirs = (list(read_result(folder, "pagerank")["id"][:10]) for folder in (result, peer))
    require(ours == theirs, f"the top ten are {ours} and {theirs}")
    return f"the same top ten, {compare_components(result, peer)}"


def follows(result, path, rounds):
    """Scores by SciPy; then, for sampled nodes, the best of all that two hops reach."""
    sources, targets, ids = read_edges(path)
    links = csr_array((np.ones(len(sources)), (sources, targets)), shape=(len(ids), len(ids)))
    del sources, targets
    ids = text_of(ids)
    ranking = read_result(result, "pagerank")
    scores = compare_scores(ranking, ids, page_rank(links, int(rounds)))

    places = rows_of(ranking, ids)
    advice = read_result(result, "recommendations").set_index("id")
    followees = np.diff(links.indptr)
    require(len(advice) == (followees > links.diagonal()).sum(), "not one row for each follower")
    sample = np.random.default_rng(1).permutation(len(ids))[: SAMPLED_NODES - 1]
    sample = np.append(sample, places.argmin())
    for node in sample:
        near = links[[node]].indices
        reached = np.concatenate([near, links[near].indices])
        reached = reached[reached != node]
        if len(reached) == 0:
            continue
        best = reached[places[reached].argmin()]
        found = tuple(advice.loc[ids[node], ["recommended", "hops"]])
        expected = (ids[best], 1 if best in near else 2)
        require(found == expected, f"{ids[node]} got {found}, not {expected}")
    return f"{scores}, the recommendations of {len(sample)} sampled nodes"


def result_parts(folder, name, types):
    options = csv.ConvertOptions(column_types=types, include_columns=list(types))
    return (csv.read_csv(part, convert_options=options) for part in sorted(glob.glob(f"{folder}/{name}/part-*.csv")))


def by_integer_id(folder, name, column, value_type, is_node):
    table = pa.concat_tables(result_parts(folder, name, {"id": pa.int32(), column: value_type}))
    ids, values = table["id"].to_numpy(), table[column].to_numpy()
    require(np.array_equal(np.sort(ids), np.flatnonzero(is_node)), f"not the same nodes in {name}")
    spread = np.zeros(len(is_node), values.dtype)
    spread[ids] = values
    return spread


def settled(result, path, rounds):
    """The components, and the scores: by every round or, if one more moves none, by that alone."""
    edges = streamed.integer_edges(path)
    out_degrees, is_node = streamed.degrees(edges, 1 + max(ends.max() for piece in edges for ends in piece))
    ours = by_integer_id(result, "pagerank", "score", pa.float64(), is_node)
    error_from = lambda scores: np.abs(ours[is_node] / scores[is_node] - 1).max()
    how, error = "one more round", error_from(streamed.page_rank_round(edges, out_degrees, is_node, ours))
    if error > SETTLED:
        scores = is_node / is_node.sum()
        for _ in range(int(rounds)):
            scores = streamed.page_rank_round(edges, out_degrees, is_node, scores)
        how, error = f"{rounds} rounds", error_from(scores)
    require(error <= SETTLED, f"a score is off by a relative {error:.1e}")

    nodes = np.flatnonzero(is_node)
    groups = streamed.components(edges, len(is_node))[nodes]
    smallest = np.full(len(is_node), len(is_node))
    np.minimum.at(smallest, groups, nodes)
    labels = by_integer_id(result, "components", "component", pa.int32(), is_node)[nodes]
    require(np.array_equal(labels, smallest[groups]), "not the same components")
    return f"{len(nodes):,} scores within a relative {error:.0e} of {how}, the same {(labels == nodes).sum():,} components"


def matches(result, path):
    """The components of pairs of UUIDs. Each must be named by its first row."""
    parts = result_parts(result, "components", dict.fromkeys(["id", "component"], pa.string()))
    keyed = [[streamed.uuid_keys(column) for column in batch.columns] for part in parts for batch in part.to_batches()]
    ids, labels = np.concatenate(keyed, axis=1)
    del keyed
    index = pd.Index(ids)
    require(index.is_unique, "an id has two rows")
    rows_in = lambda column: index.get_indexer(streamed.uuid_keys(column)).astype(np.int32)
    edges = [(rows_in(piece[0]), rows_in(piece[1])) for piece in streamed.pieces(path, pa.string())]
    require(min(ends.min() for piece in edges for ends in piece) >= 0, "an id has no row")
    require(streamed.degrees(edges, len(ids))[1].all(), "a row has no pair")
    groups = streamed.components(edges, len(ids))
    first = np.full(len(ids), len(ids))
    np.minimum.at(first, groups, np.arange(len(ids)))
    require(np.array_equal(labels, ids[first[groups]]), "not the same components")
    return f"the same {(labels == ids).sum():,} components of {len(ids):,} ids"


def commits(result, path, rounds):
    table = read_table(path)
    sources, committers = number_ids(table["committer"])
    targets, repos = number_ids(table["repo"])
    links = csr_array((table["commits"].to_numpy().astype(float), (sources, targets)))
    del table, sources, targets
    scores = page_rank(bmat([[None, links], [links.T, None]], format="csr"), int(rounds))
    ranking = read_result(result, "pagerank")
    kinds = zip(["committer", "repo"], [committers, repos], np.split(scores, [len(committers)]))
    return ", ".join(
        f"{kind}: {compare_scores(ranking[ranking['kind'] == kind], text_of(ids), expected)}"
        for kind, ids, expected in kinds
    )


def distances(result, peer):
    """Parents may differ where paths tie, but each must be one hop nearer."""
    ours, theirs = read_result(result, "distances"), read_result(peer, "distances")
    hops = ours["distance"].to_numpy()
    require((hops[rows_of(ours, theirs["id"])] == theirs["distance"]).all(), "not the same hops")
    parents = pd.Index(ours["id"]).get_indexer(ours["parent"])
    nearer = np.where(parents < 0, -1, hops[parents])
    require((nearer == hops - 1).all(), "a parent is not one hop nearer")
    return f"the hops to {len(hops):,} nodes, the farthest at {hops.max():,}"


def columns(result, peer, table, names, tolerance):
    ours, theirs = read_result(result, table), read_result(peer, table)
    ours, names = ours.iloc[rows_of(ours, theirs["id"])], names.split(",")
    for name in names:
        error = np.abs(ours[name].to_numpy() - theirs[name].to_numpy()).max() / theirs[name].max()
        require(error <= float(tolerance), f"{name} is off by {error:.1e} of the largest")
    return f"{' and '.join(names)} of {len(ours):,} nodes"


def propagated(result, path, rounds):
    """Label propagation on an undirected graph, by sorting each round's votes."""
    sources, targets, ids = read_edges(path)
    low, high = simple_edges(sources, targets, loops=True)
    nodes, voters = np.append(low, high[low != high]), np.append(high, low[low != high])
    labels = ids.to_numpy()
    for _ in range(int(rounds)):
        votes, counts = np.unique(nodes << 32 | labels[voters], return_counts=True)
        starts = np.flatnonzero(np.diff(votes >> 32, prepend=-1))
        labels = -np.maximum.reduceat((counts << 32) - (votes & 0xFFFFFFFF), starts) & 0xFFFFFFFF
    ours = read_result(result, "label_propagation")
    found = ours["community"].to_numpy()[rows_of(ours, text_of(ids))]
    require((found == labels).all(), "not the same labels")
    return f"the labels of {len(labels):,} nodes"


def similar(result, peer):
    """The peer breaks ties anyhow, so nodes are compared only where a score stands alone."""
    ours, theirs = (read_result(folder, "similar") for folder in (result, peer))
    both = ours.merge(theirs, on=["id", "position"])
    require(len(both) == len(ours) == len(theirs), "not lists of the same lengths")
    require((both["score_x"] == both["score_y"]).all(), "not the same scores")
    score, position = both["score_x"], both["position"]
    alone = ((position == 1) | (score.diff() < 0)) & (score.diff(-1) > 0) & (position.diff(-1) < 0)
    require((both["similar_x"] == both["similar_y"])[alone].all(), "not the same nodes")
    return f"{len(both):,} scores, and the {alone.sum():,} nodes that tie with no other"


def mix(words):
    words = (words ^ words >> 16) * np.uint32(0x85EBCA6B)
    words = (words ^ words >> 13) * np.uint32(0xC2B2AE35)
    return words ^ words >> 16


def sampled(result, path, name, count):
    """igraph searches from the nodes that GraphJob samples: those of least hash, with seed 0."""
    import igraph

    sources, targets, ids = read_edges(path)
    texts = text_of(ids)
    hashes = mix(mix(np.full(len(ids), 0x9E3779B9, np.uint32)))
    for byte in np.array(texts, bytes).view(np.uint8).reshape(len(ids), -1).T:
        hashes = np.where(byte > 0, mix(hashes + byte + 1), hashes)
    origins = np.lexsort((ids.to_numpy(), hashes))[: int(count)].tolist()
    graph = igraph.Graph(len(ids), directed=True)
    graph.add_edges(np.column_stack([sources, targets]))
    if name == "betweenness":
        totals = np.array(graph.betweenness(sources=origins))
    else:
        hops = (np.array(graph.distances(origin)[0]) for origin in origins)
        totals = sum(1 / np.where(one > 0, one, np.inf) for one in hops)
    scores = totals * (len(ids) - 1) / (len(origins) - np.isin(np.arange(len(ids)), origins))
    ours = read_result(result, name)
    found = ours["score"].to_numpy()[rows_of(ours, texts)]
    require(np.allclose(found, scores, rtol=1e-9, atol=0), "not the same scores")
    return f"{len(ids):,} scores from the same {len(origins)} samples"


methods = {
    "groups": compare_components,
    "sampled": sampled,
    "columns": columns,
    "propagated": propagated,
    "similar": similar,
    "tables": tables,
    "top-ten": top_ten,
    "follows": follows,
    "settled": settled,
    "matches": matches,
    "commits": commits,
    "distances": distances,
}
print(methods[sys.argv[1]](*sys.argv[2:]))
