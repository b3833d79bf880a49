"""with_scipy.py EDGES OUTPUT ROUNDS: with 0 rounds, only the components"""
import sys

import numpy as np
from feed import read_edges, write_results
from power_method import page_rank
from scipy.sparse import csgraph, csr_array
from stopwatch import Stopwatch

path, output, rounds = sys.argv[1:]
watch = Stopwatch()
sources, targets, ids = read_edges(path)
links = csr_array((np.ones(len(sources)), (sources, targets)), shape=(len(ids), len(ids)))
del sources, targets
watch.lap("load")
scores = page_rank(links, int(rounds)) if int(rounds) else None
watch.lap("pageRank")
_, components = csgraph.connected_components(links, connection="weak")
watch.lap("components")
write_results(output, ids, scores, components)
watch.lap("write")
watch.print()
