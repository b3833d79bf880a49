# yaml-language-server: $schema=../../schema/graphjob.json
# repositories.yaml on a small generated sample.
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: github-repositories-offline
spec:
  edges:
    uri: actors.csv
    source: actor
    target: repo
    bipartite: { source: actor, target: repo }
  analyses:
    degree: {}
    similar: { topK: 5, maxNeighbourDegree: 1000 }
  output:
    uri: ../../out/github-repositories
    overwrite: true
    limit: 1000
