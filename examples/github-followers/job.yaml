# yaml-language-server: $schema=../../schema/graphjob.json
# Who has the most followers on GitHub, and which groups hold together?
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: github-followers
spec:
  edges:
    uri: gs://my-bucket/github/followers/*.csv
    source: follower
    target: followee
  analyses:
    degree: {}
    communities: {}
    components:
      similarity: jaccard
      thresholds: [0, 0.1, 0.2, 0.3]
  output:
    uri: gs://my-bucket/results/github-followers
  executors:
    count: 2
    resources:
      requests: { cpu: '1', memory: 2Gi }
      limits: { memory: 2Gi }
