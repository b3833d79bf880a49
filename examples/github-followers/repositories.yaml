# yaml-language-server: $schema=../../schema/graphjob.json
# Which repositories drew the most distinct actors in a month of GH Archive?
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: github-repositories
spec:
  edges:
    bigquery:
      project: my-project
      location: US
      maximumBytesBilled: '50000000000' # 50 GB
      query: |
        SELECT DISTINCT actor.login AS actor, repo.name AS repo
        FROM `githubarchive.month.202401`
        WHERE actor.login != '' AND repo.name != ''
    source: actor
    target: repo
    bipartite: { source: actor, target: repo }
  analyses:
    degree: {}
    similar: { topK: 5, maxNeighbourDegree: 1000 }
  output:
    uri: gs://my-bucket/results/github-repositories
    limit: 1000
  executors:
    count: 4
    resources:
      requests: { cpu: '1', memory: 2Gi }
      limits: { memory: 2Gi }
