# yaml-language-server: $schema=../../schema/graphjob.json
# job.yaml on two small generated hours.
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: github-archive-offline
spec:
  edges:
    uri: 2026-01-01-*.json.gz
    source: actor.login
    target: repo.name
    where: type = 'WatchEvent'
    bipartite: { source: user, target: repo }
  analyses:
    pageRank: {}
    degree: {}
  output:
    uri: ../../out/github-archive
    overwrite: true
