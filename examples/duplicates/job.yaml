# yaml-language-server: $schema=../../schema/graphjob.json
# Which records are the same customer, and which groups are only a chain of false matches?
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: duplicates
spec:
  edges:
    uri: pairs.csv
    source: left
    target: right
    weight: score
    directed: false
    # A pair that was scored twice keeps its better score.
    duplicates: max
  analyses:
    components:
      thresholds: [0.5, 0.7, 0.9]
      density: true
  output:
    uri: ../../out/duplicates
    overwrite: true
