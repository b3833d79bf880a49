"""Reads {edges, directed, origins} and prints each node's core, strong component and centralities."""
import json
import sys

import networkx as nx

request = json.load(sys.stdin)
graph = (nx.DiGraph if request["directed"] else nx.Graph)(request["edges"])
origins, count = request["origins"], len(graph)
simple = nx.Graph((a, b) for a, b in graph.edges if a != b)
cores = nx.core_number(simple)
groups = nx.strongly_connected_components(graph.to_directed(as_view=True))


def scaled(totals):
    return {node: total * (count - 1) / (len(origins) - (node in origins)) for node, total in totals.items()}


if len(origins) == count:
    betweenness = nx.betweenness_centrality(graph, normalized=False)
    harmonic = nx.harmonic_centrality(graph)
else:
    betweenness = scaled(nx.betweenness_centrality_subset(graph, origins, graph, normalized=False))
    harmonic = scaled(nx.harmonic_centrality(graph, sources=origins))
answer = {
    "core": {node: cores.get(node, 0) for node in graph},
    "strong_component": {node: label for group in groups for label in [min(group)] for node in group},
    "betweenness": betweenness,
    "harmonic": harmonic,
}
json.dump(answer, sys.stdout)
