"""with_igraph.py GZIPPED_EDGES OUTPUT ORIGIN

Ids serve as vertex numbers, and igraph's own reader takes the edges from a pipe. That beats feed.py,
whose imports alone outlast the reading.
"""
import os
import subprocess
import sys

from stopwatch import Stopwatch

# igraph imports these if they are installed, as they are for the other peers, and needs neither.
sys.modules.update(matplotlib=None, numpy=None)
from igraph import Graph  # noqa: E402

path, output, origin = sys.argv[1:]
watch = Stopwatch()
with subprocess.Popen(["gzip", "-dc", path], stdout=subprocess.PIPE) as unpacked:
    graph = Graph.Read_Edgelist(unpacked.stdout, directed=False)
watch.lap("load")
reached, starts, parents = graph.bfs(int(origin))
parents[int(origin)] = ""
watch.lap("distances")
rows = [""] * graph.vcount()
for hops, (start, end) in enumerate(zip(starts, starts[1:])):
    middle = f",{hops},{origin},"
    for node in reached[start:end]:
        rows[node] = f"{node}{middle}{parents[node]}\n"
os.makedirs(f"{output}/distances")
with open(f"{output}/distances/part-00000.csv", "w") as table:
    table.write("id,distance,origin,parent\n" + "".join(rows))
watch.lap("write")
watch.print()
