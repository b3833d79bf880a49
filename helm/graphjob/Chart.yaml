apiVersion: v2
name: graphjob
description: PageRank, communities, shortest paths and other analyses of large graphs, as Kubernetes resources
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: '>=1.29.0-0'
keywords: [graph, analytics, pagerank, batch, operator]
