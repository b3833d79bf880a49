# yaml-language-server: $schema=../../schema/graphjob.json
# A day's stars, from the hours of GH Archive as they are published.
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: github-archive
spec:
  edges:
    uri: gs://my-bucket/gharchive/2026-01-01-*.json.gz
    source: actor.login
    target: repo.name
    where: type = 'WatchEvent'
    bipartite: { source: user, target: repo }
  analyses:
    pageRank: {}
    degree: {}
  output:
    uri: gs://my-bucket/results/github-archive
  executors:
    count: 4
