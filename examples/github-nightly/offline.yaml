# yaml-language-server: $schema=../../schema/graphjob.json
# One night of job.yaml, on a small generated sample. Run day-before.yaml first.
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: github-nightly-offline
spec:
  edges:
    uri: yesterday.csv
    source: actor
    target: repo
    bipartite: { source: actor, target: repo }
  analyses:
    pageRank: { warmStart: true }
    degree: {}
  previous: { lastRun: true }
  output:
    uri: ../../out/github-nightly
    overwrite: true
