"""Prints NetworkX's triangles, HITS and similar nodes of an undirected graph, given as JSON."""

import json
import sys
from collections import Counter

import networkx as nx

request = json.load(sys.stdin)
graph = nx.Graph(map(tuple, request["edges"]))

# NetworkX's own label propagation is asynchronous.
labels = {node: node for node in graph}
for _ in range(10):
    votes = {node: Counter(labels[other] for other in graph[node]) for node in graph}
    labels = {node: min(cast, key=lambda label: (-cast[label], label)) for node, cast in votes.items()}


def best(node):
    hops = nx.single_source_shortest_path_length(graph, node, cutoff=2)
    pairs = [(node, other) for other in hops if hops[other] == 2]
    index = {"jaccard": nx.jaccard_coefficient, "adamicAdar": nx.adamic_adar_index}
    scored = index[request["measure"]](graph, pairs)
    # Rounding lets the id settle ties that are exact but for the order of additions.
    return sorted(([other, score] for _, other, score in scored), key=lambda one: (-round(one[1], 12), one[0]))[:10]


sample = sorted(graph)[:: len(graph) // 40]
hubs, authorities = nx.hits(graph, tol=1e-12)
answers = {
    "label_propagation": labels,
    "triangles": nx.triangles(graph),
    "clustering": nx.clustering(graph, sample),
    "hub": hubs,
    "authority": authorities,
    "similar": {node: best(node) for node in sample},
}
json.dump(answers, sys.stdout)
