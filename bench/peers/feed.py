"""The fastest way in and out that we found for a Python library: PyArrow, and ids by hashing."""
import os

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv


def read_table(path):
    if path.endswith(".parquet"):
        from pyarrow import parquet

        return parquet.read_table(path)
    if path.endswith(".csv"):
        return csv.read_csv(path, csv.ReadOptions(skip_rows=1))
    options = csv.ReadOptions(skip_rows=2, column_names=["source", "target"])
    return csv.read_csv(path, options, csv.ParseOptions(delimiter=" "))


def number_ids(column):
    """Returns a number for each row, and the id of each number."""
    if pa.types.is_integer(column.type):
        numbers, ids = pd.factorize(column.to_numpy())
        return numbers.astype(np.int32), pa.array(ids)
    chunks = column.dictionary_encode().chunks
    return np.concatenate([chunk.indices.to_numpy() for chunk in chunks]), chunks[-1].dictionary


def read_edges(path):
    table = read_table(path)
    numbers, ids = number_ids(pa.chunked_array(table[0].chunks + table[1].chunks))
    return numbers[: len(table)], numbers[len(table) :], ids


def simple_edges(sources, targets, loops=False):
    """Each undirected edge once."""
    keys = np.minimum(sources, targets).astype(np.int64) << 32 | np.maximum(sources, targets)
    keys = keys if loops else keys[sources != targets]
    keys.sort()
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    return keys >> 32, keys & 0xFFFFFFFF


def write_results(folder, ids, scores, components):
    if scores is not None:
        order = np.argsort(-scores)
        write_table(folder, "pagerank", {"id": ids.take(order), "score": scores[order]})
    write_table(folder, "components", {"id": ids, "component": components})


def write_table(folder, name, columns):
    os.makedirs(f"{folder}/{name}")
    csv.write_csv(pa.table(columns), f"{folder}/{name}/part-00000.csv")
