# yaml-language-server: $schema=../../schema/graphjob.json
# Which npm packages does GraphJob lean on most? `npm start` runs this.
apiVersion: graphjob.io/v1alpha1
kind: GraphJob
metadata:
  name: dependencies
spec:
  edges:
    uri: dependencies.csv
    source: package
    target: dependency
  analyses:
    pageRank:
      track: [zod, yaml]
    components: {}
    communities: {}
    degree: {}
    recommendations: { hops: 2, topK: 3, excludeFollowed: true }
  output:
    uri: ../../out/sample
    overwrite: true
    # A spreadsheet would take `@types/node` for a formula, but a package's name can do no harm.
    escapeFormulas: false
