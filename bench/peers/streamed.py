"""Answers for files too large for the usual script, which are read a piece at a time."""
import numpy as np
import pyarrow as pa
from power_method import DAMPING
from pyarrow import csv
from scipy.sparse import coo_array, csgraph

PIECE_BYTES = 2**27
UUID_BYTES = 36


def pieces(path, id_type):
    options = csv.ReadOptions(skip_rows=2, column_names=["source", "target"], block_size=PIECE_BYTES)
    types = csv.ConvertOptions(column_types=dict.fromkeys(options.column_names, id_type))
    return csv.open_csv(path, options, csv.ParseOptions(delimiter=" "), types)


def integer_edges(path):
    return [(piece[0].to_numpy(), piece[1].to_numpy()) for piece in pieces(path, pa.int32())]


def uuid_keys(column):
    """Mixes all the bytes of each UUID into 64 bits."""
    data = column.cast(pa.binary(UUID_BYTES)).buffers()[1]
    words = np.frombuffer(data, np.uint32, len(column) * UUID_BYTES // 4).reshape(len(column), -1)
    return words @ (np.random.default_rng(1).integers(2**64, size=words.shape[1], dtype=np.uint64) | 1)


def components(edges, count):
    """Joins the groups of each piece's ends. An edge inside a group is dropped unseen."""
    groups = np.arange(count, dtype=np.int32)
    apart = []
    for index, (sources, targets) in enumerate(edges):
        ends = groups[sources], groups[targets]
        apart.append(np.stack(ends)[:, ends[0] != ends[1]])
        if index + 1 < len(edges) and sum(pairs.shape[1] for pairs in apart) < 2 * count:
            continue
        pairs, apart = np.concatenate(apart, axis=1), []
        links = coo_array((np.ones(pairs.shape[1], bool), tuple(pairs)), shape=(count, count))
        groups = csgraph.connected_components(links, connection="weak")[1][groups]
    return groups


def degrees(edges, count):
    """The out-degree of each id below `count`, and whether it is a node."""
    out_degrees, is_node = np.zeros(count, np.int64), np.zeros(count, bool)
    for sources, targets in edges:
        np.add.at(out_degrees, sources, 1)
        is_node[targets] = True
    return out_degrees, is_node | (out_degrees > 0)


def page_rank_round(edges, out_degrees, is_node, scores):
    shares = DAMPING * scores / np.maximum(out_degrees, 1)
    totals = is_node * (1 - DAMPING + DAMPING * scores[out_degrees == 0].sum()) / is_node.sum()
    for sources, targets in edges:
        np.add.at(totals, targets, shares[sources])
    return totals
