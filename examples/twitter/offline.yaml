# yaml-language-server: $schema=../../schema/graphjob.json
# job.yaml on a small generated sample.
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: twitter-offline
spec:
  edges:
    uri: follows.csv
    source: follower
    target: followee
  analyses:
    pageRank: {}
    recommendations: { hops: 2, topK: 3, excludeFollowed: true }
    similar: { topK: 3, measure: adamicAdar, excludeLinked: true, maxNeighbourDegree: 1000 }
  output:
    uri: ../../out/twitter
    overwrite: true
