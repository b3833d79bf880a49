# yaml-language-server: $schema=../../schema/graphjob.json
# The night before offline.yaml, which compares itself with this result and replaces it.
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: github-nightly-day-before
spec:
  edges:
    uri: day-before.csv
    source: actor
    target: repo
    bipartite: { source: actor, target: repo }
  analyses:
    pageRank: {}
    degree: {}
  output:
    uri: ../../out/github-nightly
    overwrite: true
