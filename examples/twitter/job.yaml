# yaml-language-server: $schema=../../schema/graphjob.json
# Whom should each user follow?
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: twitter
spec:
  edges:
    uri: gs://my-bucket/twitter/follows/*.csv
    source: follower
    target: followee
  analyses:
    pageRank: {}
    recommendations: { hops: 2, topK: 3, excludeFollowed: true }
    similar: { topK: 3, measure: adamicAdar, excludeLinked: true, maxNeighbourDegree: 1000 }
  output:
    uri: gs://my-bucket/results/twitter
  executors:
    count: 8
    resources:
      requests: { cpu: '1', memory: 2Gi }
      limits: { memory: 2Gi }
