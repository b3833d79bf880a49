# yaml-language-server: $schema=../../schema/graphjob.json
# job.yaml on a small generated sample.
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: github-followers-offline
spec:
  edges:
    uri: followers.csv
    source: follower
    target: followee
  analyses:
    degree: {}
    communities: {}
    components:
      similarity: jaccard
      thresholds: [0, 0.1, 0.2, 0.3]
  output:
    uri: ../../out/github-followers
    overwrite: true
