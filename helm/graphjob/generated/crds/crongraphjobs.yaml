# Generated from api/ by `npm run crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: crongraphjobs.graphjob.io
spec:
  group: graphjob.io
  scope: Namespaced
  names:
    kind: CronGraphJob
    listKind: CronGraphJobList
    singular: crongraphjob
    plural: crongraphjobs
    shortNames:
      - cgj
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Schedule
          type: string
          jsonPath: .spec.schedule
        - name: Timezone
          type: string
          jsonPath: .spec.timeZone
        - name: State
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
        - name: Last
          type: date
          jsonPath: .status.lastScheduleTime
        - name: Next
          type: string
          jsonPath: .status.nextScheduleTime
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
      schema:
        openAPIV3Schema:
          description: Makes a GraphJob on a schedule, as a CronJob makes a Job.
          type: object
          required:
            - spec
          properties:
            apiVersion:
              type: string
            kind:
              type: string
            metadata:
              type: object
              properties:
                name:
                  type: string
                  maxLength: 50
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
            spec:
              description: When to run, and what.
              type: object
              required:
                - schedule
                - jobTemplate
              properties:
                schedule:
                  description: Five cron fields, such as `0 3 * * *`, or a name such as `@daily`.
                  type: string
                  minLength: 1
                  maxLength: 256
                timeZone:
                  description: The IANA time zone of the schedule, such as `Europe/Paris`.
                  default: UTC
                  type: string
                  minLength: 1
                  maxLength: 64
                concurrencyPolicy:
                  description: While a run is unfinished, `Forbid` holds the next one back; `Replace` deletes it.
                  default: Allow
                  type: string
                  enum:
                    - Allow
                    - Forbid
                    - Replace
                suspend:
                  description: Start no new runs. Those under way go on.
                  default: false
                  type: boolean
                startingDeadlineSeconds:
                  description: "Skip a run that cannot start within this long of its time. Default: never skip."
                  type: integer
                  minimum: 1
                  maximum: 2147483647
                successfulJobsHistoryLimit:
                  description: Succeeded GraphJobs to keep. Their results always stay.
                  default: 3
                  type: integer
                  minimum: 0
                  maximum: 2147483647
                failedJobsHistoryLimit:
                  description: Failed GraphJobs to keep.
                  default: 1
                  type: integer
                  minimum: 0
                  maximum: 2147483647
                jobTemplate:
                  description: The GraphJob to make.
                  type: object
                  required:
                    - spec
                  properties:
                    metadata:
                      description: Labels and annotations for each GraphJob.
                      type: object
                      properties:
                        labels:
                          description: Labels, as on any resource.
                          type: object
                          additionalProperties:
                            type: string
                        annotations:
                          description: Annotations, as on any resource.
                          type: object
                          additionalProperties:
                            type: string
                    spec:
                      description: Each run writes to its own folder under `output.uri`.
                      type: object
                      required:
                        - edges
                        - analyses
                        - output
                      x-kubernetes-validations:
                        - rule: "!has(self.analyses.pageRank) || has(self.previous) || !has(self.analyses.pageRank.warmStart) || !self.analyses.pageRank.warmStart"
                          message: pageRank.warmStart begins from an earlier result; name one in previous
                        - rule: "!has(self.analyses.pageRank) || has(self.nodes) || !has(self.analyses.pageRank.correlateWith)"
                          message: correlateWith names columns of nodes; add nodes
                        - rule: "!has(self.analyses.components) || !has(self.edges.bipartite) || !(has(self.analyses.components.similarity) && self.analyses.components.similarity == 'jaccard')"
                          message: "jaccard cannot be used on a bipartite graph, where the ends of an edge never share a neighbour; use similarity: weight"
                        - rule: "!has(self.analyses.components) || !has(self.analyses.components.thresholds) || (has(self.analyses.components.similarity) && self.analyses.components.similarity == 'jaccard') || has(self.edges.weight) || self.edges.duplicates == 'count'"
                          message: "thresholds on weight need weights; name edges.weight, set edges.duplicates: count or use similarity: jaccard"
                        - rule: "!has(self.analyses.communities) || has(self.previous) || !has(self.analyses.communities.warmStart) || !self.analyses.communities.warmStart"
                          message: communities.warmStart begins from an earlier result; name one in previous
                        - rule: "!has(self.analyses.distances) || !self.analyses.distances.weighted || has(self.edges.weight) || self.edges.duplicates == 'count'"
                          message: "weighted distances need weights; name edges.weight or set edges.duplicates: count"
                        - rule: "!has(self.nodes) || !has(self.nodes.kind) || has(self.edges.bipartite)"
                          message: nodes.kind needs edges.bipartite
                      properties:
                        edges:
                          description: Where the edges are and how to read them.
                          type: object
                          x-kubernetes-validations:
                            - rule: has(self.uri) != has(self.bigquery)
                              message: give either uri or bigquery
                            - rule: "!has(self.where) || !has(self.bigquery)"
                              message: where filters files; for BigQuery, put the condition in bigquery.query
                            - rule: self.duplicates != 'count' || !has(self.weight)
                              message: "duplicates: count makes the weights itself; remove it or remove weight"
                            - rule: "!(self.duplicates in ['min', 'max']) || has(self.weight)"
                              message: "duplicates: min and max choose among weights; name a weight column"
                            - rule: "!has(self.minWeight) || has(self.weight) || self.duplicates == 'count'"
                              message: "minWeight needs weights; name a weight column or set duplicates: count"
                          properties:
                            uri:
                              description: "A file, folder or glob: a path, `file://`, `gs://` or `s3://`."
                              type: string
                              minLength: 1
                              maxLength: 2048
                              x-kubernetes-validations:
                                - rule: "!self.matches('^[A-Za-z][A-Za-z0-9+.-]+://') || self.matches('^(file://(localhost)?/|(gs|s3)://[A-Za-z0-9][A-Za-z0-9_.-]*(/|$))')"
                                  message: give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path
                            bigquery:
                              description: A BigQuery query or table, in place of `uri`.
                              type: object
                              x-kubernetes-validations:
                                - rule: has(self.query) != has(self.table)
                                  message: give either query or table
                              properties:
                                query:
                                  description: GoogleSQL text. It runs once per job.
                                  type: string
                                  minLength: 1
                                table:
                                  description: "`project.dataset.table`. Only the columns in use are read."
                                  type: string
                                  minLength: 1
                                parameters:
                                  description: Values for the query's named parameters, such as `@since`.
                                  type: object
                                  additionalProperties:
                                    x-kubernetes-preserve-unknown-fields: true
                                    minItems: 1
                                    maxItems: 0
                                    minProperties: 1
                                    maxProperties: 0
                                project:
                                  description: The project that runs and pays for the query.
                                  type: string
                                  minLength: 1
                                location:
                                  description: Where the data is, such as `US`.
                                  type: string
                                  minLength: 1
                                maximumBytesBilled:
                                  description: The query fails free of charge if it would scan more bytes than this.
                                  type: string
                                  pattern: ^[0-9]{1,18}$
                            format:
                              description: Detected unless given. `csv` is any delimited text; `json` an array of rows or a node-link document; `mtx` Matrix Market; `adjlist` a node and its neighbours on each line.
                              type: string
                              enum:
                                - csv
                                - parquet
                                - jsonl
                                - json
                                - mtx
                                - adjlist
                                - metis
                                - dimacs
                                - sif
                                - networkx
                            delimiter:
                              description: "Detected unless given: one character, or one doubled as in `::`. A space means any run of spaces and tabs."
                              type: string
                              minLength: 1
                              maxLength: 2
                            header:
                              description: Whether a row names the columns. Detected unless given.
                              type: boolean
                            encoding:
                              description: Detected unless given. Any name that `TextDecoder` knows, such as `shift_jis`.
                              type: string
                              minLength: 1
                              maxLength: 32
                            quote:
                              description: With `none`, quotes are ordinary characters. Detected unless given.
                              type: string
                              enum:
                                - double
                                - none
                            where:
                              description: A DuckDB SQL condition on a row's columns. Rows that fail it are only counted.
                              type: string
                              minLength: 1
                              maxLength: 8192
                            nullValues:
                              description: Ids spelt so are missing, such as `\N`.
                              maxItems: 32
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 64
                            normalizeIds:
                              description: Lower-cases ids, puts them in NFKC, or reads `12.0` as `12`. Nodes follow edges.
                              maxItems: 3
                              type: array
                              items:
                                type: string
                                enum:
                                  - case
                                  - unicode
                                  - number
                            onBadRow:
                              description: "`skip` counts bad rows and lists the first few in the summary."
                              default: fail
                              type: string
                              enum:
                                - fail
                                - skip
                            source:
                              description: "Column name, dotted path or position from 1. Default: detected, else the first column."
                              x-kubernetes-int-or-string: true
                              minLength: 1
                              maxLength: 256
                              minimum: 1
                              maximum: 9007199254740991
                            target:
                              description: "Column name, dotted path or position from 1. Default: detected, else the second column."
                              x-kubernetes-int-or-string: true
                              minLength: 1
                              maxLength: 256
                              minimum: 1
                              maximum: 9007199254740991
                            weight:
                              description: Column of edge weights. Unweighted unless named.
                              x-kubernetes-int-or-string: true
                              minLength: 1
                              maxLength: 256
                              minimum: 1
                              maximum: 9007199254740991
                            minWeight:
                              description: Keeps edges whose merged weight is at least this, and only their nodes.
                              type: number
                              minimum: 0
                            directed:
                              description: "Default: true, unless the file declares itself symmetric."
                              type: boolean
                            duplicates:
                              description: "`merge`: repeats are one edge, and named weights add. `count`: each adds 1. `min`, `max`: the least or greatest weight counts."
                              default: merge
                              type: string
                              enum:
                                - merge
                                - count
                                - min
                                - max
                            bipartite:
                              description: Sources and targets are two kinds with separate ids. Edges run both ways.
                              type: object
                              required:
                                - source
                                - target
                              x-kubernetes-validations:
                                - rule: self.source != self.target
                                  message: the two kinds need different names
                              properties:
                                source:
                                  description: What the sources are, such as `user`.
                                  type: string
                                  minLength: 1
                                  maxLength: 63
                                target:
                                  description: What the targets are, such as `repo`.
                                  type: string
                                  minLength: 1
                                  maxLength: 63
                        nodes:
                          description: Isolated nodes, display names and attributes.
                          type: object
                          x-kubernetes-validations:
                            - rule: has(self.uri) != has(self.bigquery)
                              message: give either uri or bigquery
                            - rule: "!has(self.where) || !has(self.bigquery)"
                              message: where filters files; for BigQuery, put the condition in bigquery.query
                          properties:
                            uri:
                              description: "A file, folder or glob: a path, `file://`, `gs://` or `s3://`."
                              type: string
                              minLength: 1
                              maxLength: 2048
                              x-kubernetes-validations:
                                - rule: "!self.matches('^[A-Za-z][A-Za-z0-9+.-]+://') || self.matches('^(file://(localhost)?/|(gs|s3)://[A-Za-z0-9][A-Za-z0-9_.-]*(/|$))')"
                                  message: give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path
                            bigquery:
                              description: A BigQuery query or table, in place of `uri`.
                              type: object
                              x-kubernetes-validations:
                                - rule: has(self.query) != has(self.table)
                                  message: give either query or table
                              properties:
                                query:
                                  description: GoogleSQL text. It runs once per job.
                                  type: string
                                  minLength: 1
                                table:
                                  description: "`project.dataset.table`. Only the columns in use are read."
                                  type: string
                                  minLength: 1
                                parameters:
                                  description: Values for the query's named parameters, such as `@since`.
                                  type: object
                                  additionalProperties:
                                    x-kubernetes-preserve-unknown-fields: true
                                    minItems: 1
                                    maxItems: 0
                                    minProperties: 1
                                    maxProperties: 0
                                project:
                                  description: The project that runs and pays for the query.
                                  type: string
                                  minLength: 1
                                location:
                                  description: Where the data is, such as `US`.
                                  type: string
                                  minLength: 1
                                maximumBytesBilled:
                                  description: The query fails free of charge if it would scan more bytes than this.
                                  type: string
                                  pattern: ^[0-9]{1,18}$
                            format:
                              description: Detected unless given. `csv` is any delimited text; `json` an array of rows or a node-link document; `mtx` Matrix Market; `adjlist` a node and its neighbours on each line.
                              type: string
                              enum:
                                - csv
                                - parquet
                                - jsonl
                                - json
                                - mtx
                                - adjlist
                                - metis
                                - dimacs
                                - sif
                                - networkx
                            delimiter:
                              description: "Detected unless given: one character, or one doubled as in `::`. A space means any run of spaces and tabs."
                              type: string
                              minLength: 1
                              maxLength: 2
                            header:
                              description: Whether a row names the columns. Detected unless given.
                              type: boolean
                            encoding:
                              description: Detected unless given. Any name that `TextDecoder` knows, such as `shift_jis`.
                              type: string
                              minLength: 1
                              maxLength: 32
                            quote:
                              description: With `none`, quotes are ordinary characters. Detected unless given.
                              type: string
                              enum:
                                - double
                                - none
                            where:
                              description: A DuckDB SQL condition on a row's columns. Rows that fail it are only counted.
                              type: string
                              minLength: 1
                              maxLength: 8192
                            nullValues:
                              description: Ids spelt so are missing, such as `\N`.
                              maxItems: 32
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 64
                            normalizeIds:
                              description: Lower-cases ids, puts them in NFKC, or reads `12.0` as `12`. Nodes follow edges.
                              maxItems: 3
                              type: array
                              items:
                                type: string
                                enum:
                                  - case
                                  - unicode
                                  - number
                            onBadRow:
                              description: "`skip` counts bad rows and lists the first few in the summary."
                              default: fail
                              type: string
                              enum:
                                - fail
                                - skip
                            id:
                              description: "Column of node ids. Default: detected, else the first column."
                              x-kubernetes-int-or-string: true
                              minLength: 1
                              maxLength: 256
                              minimum: 1
                              maximum: 9007199254740991
                            label:
                              description: Column of display names.
                              x-kubernetes-int-or-string: true
                              minLength: 1
                              maxLength: 256
                              minimum: 1
                              maximum: 9007199254740991
                            kind:
                              description: In a two-kind graph, the column of each row's kind. Without it a row fits both.
                              x-kubernetes-int-or-string: true
                              minLength: 1
                              maxLength: 256
                              minimum: 1
                              maximum: 9007199254740991
                            columns:
                              description: Columns to carry into the rankings.
                              maxItems: 32
                              type: array
                              items:
                                type: string
                                minLength: 1
                                maxLength: 256
                            includeIsolated:
                              description: Rows in no edge are nodes too. `false` uses the table as a look-up only.
                              default: true
                              type: boolean
                        analyses:
                          description: What to compute. The graph is loaded once for all.
                          type: object
                          x-kubernetes-validations:
                            - rule: has(self.pageRank) || has(self.degree) || has(self.components) || has(self.communities) || has(self.distances) || has(self.strongComponents) || has(self.cores) || has(self.betweenness) || has(self.harmonic) || has(self.recommendations) || has(self.similar) || has(self.labelPropagation) || has(self.triangles) || has(self.hits)
                              message: name at least one of pageRank, degree, components, communities, distances, strongComponents, cores, betweenness, harmonic, recommendations, similar, labelPropagation, triangles and hits
                          properties:
                            pageRank:
                              description: Rank nodes by the links that lead to them.
                              type: object
                              x-kubernetes-validations:
                                - rule: "!has(self.iterations) || !has(self.stableTop)"
                                  message: iterations fixes the rounds, so stableTop cannot stop them; remove one
                                - rule: "!has(self.maxRankChanges) || has(self.stableTop)"
                                  message: maxRankChanges needs stableTop
                              properties:
                                damping:
                                  description: The chance of following a link.
                                  default: 0.85
                                  type: number
                                  minimum: 0
                                  maximum: 1
                                tolerance:
                                  description: Stop when the L1 change of the total-1 vector is at most this.
                                  default: 1e-9
                                  type: number
                                  minimum: 0
                                maxIterations:
                                  description: "Reaching it succeeds with `converged: false` and a warning."
                                  default: 200
                                  type: integer
                                  minimum: 1
                                  maximum: 10000
                                iterations:
                                  description: Run exactly this many rounds.
                                  type: integer
                                  minimum: 1
                                  maximum: 10000
                                stableTop:
                                  description: Also stop when this many top positions hold from one round to the next.
                                  type: integer
                                  minimum: 1
                                  maximum: 100000
                                maxRankChanges:
                                  description: "How many of the `stableTop` positions may still change. Default: 0."
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                scale:
                                  description: Whether the scores total 1 or the node count.
                                  default: one
                                  type: string
                                  enum:
                                    - one
                                    - nodes
                                restartAt:
                                  description: "Personalised PageRank: the walk restarts only at these nodes."
                                  minItems: 1
                                  maxItems: 10000
                                  type: array
                                  items:
                                    x-kubernetes-int-or-string: true
                                    minLength: 1
                                    maxLength: 4096
                                    minimum: -9007199254740991
                                    maximum: 9007199254740991
                                warmStart:
                                  description: Begin from the scores in `previous`, which saves rounds.
                                  type: boolean
                                track:
                                  description: Write the score per round of these nodes and of the final top nodes.
                                  maxItems: 100
                                  type: array
                                  items:
                                    x-kubernetes-int-or-string: true
                                    minLength: 1
                                    maxLength: 4096
                                    minimum: -9007199254740991
                                    maximum: 9007199254740991
                                correlateWith:
                                  description: Numeric columns of `nodes` to correlate the scores with.
                                  maxItems: 32
                                  type: array
                                  items:
                                    type: string
                                    minLength: 1
                                    maxLength: 256
                            degree:
                              description: Rank nodes by their number of followers.
                              type: object
                            components:
                              description: Find weakly connected components.
                              type: object
                              x-kubernetes-validations:
                                - rule: "!has(self.similarity) || has(self.thresholds)"
                                  message: similarity needs thresholds
                                - rule: "!has(self.similarity) || self.similarity != 'jaccard' || !has(self.thresholds) || self.thresholds.all(t, t <= 1.0)"
                                  message: a Jaccard threshold is between 0 and 1
                              properties:
                                similarity:
                                  description: "What `thresholds` are compared with. Default: `weight`."
                                  type: string
                                  enum:
                                    - weight
                                    - jaccard
                                thresholds:
                                  description: Find the components once for each, joining edges at least this similar.
                                  minItems: 1
                                  maxItems: 32
                                  type: array
                                  items:
                                    type: number
                                    minimum: 0
                                density:
                                  description: Add the edges inside each component, and their share of its pairs, to its size.
                                  type: boolean
                            communities:
                              description: Find connected groups of high modularity, by the Leiden method.
                              type: object
                              properties:
                                resolution:
                                  description: Higher values give more and smaller communities.
                                  default: 1
                                  type: number
                                  minimum: 0
                                  maximum: 1000000000
                                seed:
                                  description: Chooses among random results. The same seed gives the same result.
                                  default: 0
                                  type: integer
                                  minimum: 0
                                  maximum: 4294967295
                                warmStart:
                                  description: Begin from the communities in `previous`, so that few nodes move.
                                  type: boolean
                            distances:
                              description: Find the shortest path to every node from the nearest of some origins.
                              type: object
                              required:
                                - from
                              properties:
                                from:
                                  description: The ids of the origins.
                                  minItems: 1
                                  maxItems: 10000
                                  type: array
                                  items:
                                    x-kubernetes-int-or-string: true
                                    minLength: 1
                                    maxLength: 4096
                                    minimum: -9007199254740991
                                    maximum: 9007199254740991
                                direction:
                                  description: Follow edges forwards, backwards or either way.
                                  default: out
                                  type: string
                                  enum:
                                    - out
                                    - in
                                    - both
                                weighted:
                                  description: Read weights as lengths, in place of hops.
                                  default: false
                                  type: boolean
                                maxDistance:
                                  description: Leave out nodes farther than this.
                                  type: number
                                  minimum: 0
                            strongComponents:
                              description: Find strongly connected components.
                              type: object
                            cores:
                              description: Rank nodes by the innermost k-core that holds them.
                              type: object
                            betweenness:
                              description: Rank nodes by the shortest paths that pass through them.
                              type: object
                              properties:
                                samples:
                                  description: Search from this many nodes. Exact if it is at least the node count.
                                  default: 64
                                  type: integer
                                  minimum: 1
                                  maximum: 9007199254740991
                                seed:
                                  description: Chooses among random results. The same seed gives the same result.
                                  default: 0
                                  type: integer
                                  minimum: 0
                                  maximum: 4294967295
                            harmonic:
                              description: Rank nodes by how near all others are to them.
                              type: object
                              properties:
                                samples:
                                  description: Search from this many nodes. Exact if it is at least the node count.
                                  default: 64
                                  type: integer
                                  minimum: 1
                                  maximum: 9007199254740991
                                seed:
                                  description: Chooses among random results. The same seed gives the same result.
                                  default: 0
                                  type: integer
                                  minimum: 0
                                  maximum: 4294967295
                            recommendations:
                              description: For every node, the highest-ranked nodes within a few hops.
                              type: object
                              properties:
                                hops:
                                  description: How many out-edges away to look.
                                  default: 2
                                  type: integer
                                  minimum: 1
                                  maximum: 16
                                topK:
                                  description: Recommendations for each node.
                                  default: 1
                                  type: integer
                                  minimum: 1
                                  maximum: 1000
                                excludeFollowed:
                                  description: Leave out the nodes that it already links to.
                                  default: false
                                  type: boolean
                            similar:
                              description: For every node, those whose out-neighbours are most like its own.
                              type: object
                              properties:
                                topK:
                                  description: Similar nodes for each node.
                                  default: 10
                                  type: integer
                                  minimum: 1
                                  maximum: 1000
                                measure:
                                  description: How shared neighbours are scored.
                                  default: jaccard
                                  type: string
                                  enum:
                                    - jaccard
                                    - cosine
                                    - common
                                    - adamicAdar
                                excludeLinked:
                                  description: Leave out the nodes that it already links to.
                                  default: false
                                  type: boolean
                                minScore:
                                  description: Leave out scores below this.
                                  type: number
                                  minimum: 0
                                maxNeighbourDegree:
                                  description: Ignore shared neighbours with more in-neighbours than this, to bound the work.
                                  type: integer
                                  minimum: 1
                                  maximum: 9007199254740991
                            labelPropagation:
                              description: Find communities quickly, by passing labels to neighbours.
                              type: object
                              properties:
                                iterations:
                                  description: The labels are those after this many rounds.
                                  default: 10
                                  type: integer
                                  minimum: 1
                                  maximum: 10000
                            triangles:
                              description: Count each node's triangles, and how closely its neighbours are linked.
                              type: object
                            hits:
                              description: Score nodes as authorities and as hubs.
                              type: object
                              properties:
                                tolerance:
                                  description: Stop when the L1 change of the authorities is at most this.
                                  default: 1e-9
                                  type: number
                                  minimum: 0
                                maxIterations:
                                  description: "Reaching it succeeds with `converged: false` and a warning."
                                  default: 200
                                  type: integer
                                  minimum: 1
                                  maximum: 10000
                                damping:
                                  description: "Below 1, each sum is mixed with equal scores, as in birankr. Default: 1."
                                  type: number
                                  minimum: 0
                                  maximum: 1
                        previous:
                          description: An earlier result to compare with.
                          type: object
                          x-kubernetes-validations:
                            - rule: has(self.uri) != (has(self.lastRun) && self.lastRun)
                              message: "give either uri or lastRun: true"
                          properties:
                            uri:
                              description: The folder of a finished result. It may be `output.uri`.
                              type: string
                              minLength: 1
                              maxLength: 2048
                              x-kubernetes-validations:
                                - rule: "!self.matches('^[A-Za-z][A-Za-z0-9+.-]+://') || self.matches('^(file://(localhost)?/|(gs|s3)://[A-Za-z0-9][A-Za-z0-9_.-]*(/|$))')"
                                  message: give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path
                            lastRun:
                              description: In a CronGraphJob, the latest finished result. In a GraphJob, the one in the job's own output.
                              type: boolean
                        output:
                          description: Where the results go.
                          type: object
                          required:
                            - uri
                          properties:
                            uri:
                              description: "The folder for the results: a path, `file://`, `gs://` or `s3://`."
                              type: string
                              minLength: 1
                              maxLength: 2048
                              x-kubernetes-validations:
                                - rule: "!self.matches('^[A-Za-z][A-Za-z0-9+.-]+://') || self.matches('^(file://(localhost)?/|(gs|s3)://[A-Za-z0-9][A-Za-z0-9_.-]*(/|$))')"
                                  message: give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path
                            format:
                              description: The format of the tables.
                              default: csv
                              type: string
                              enum:
                                - csv
                                - parquet
                                - jsonl
                            top:
                              description: Rows that a ranking shows in the summary and status.
                              default: 10
                              type: integer
                              minimum: 1
                              maximum: 100
                            limit:
                              description: "Rows kept in ranked tables, for each kind or threshold. Default: all."
                              type: integer
                              minimum: 1
                              maximum: 9007199254740991
                            overwrite:
                              description: Replace an earlier result there. Other files are never touched.
                              default: false
                              type: boolean
                            escapeFormulas:
                              description: In CSV, put an apostrophe before text that a spreadsheet would run.
                              default: true
                              type: boolean
                            nodeTable:
                              description: "Also write `nodes`: a row for each node, and a column for each measure."
                              type: boolean
                            report:
                              description: Write `report.html` and the `map` table.
                              default: true
                              type: boolean
                            mapNodes:
                              description: How many top-ranked nodes the report's map shows.
                              default: 2000
                              type: integer
                              minimum: 1
                              maximum: 5000
                            bigquery:
                              description: Also load each table into BigQuery.
                              type: object
                              required:
                                - dataset
                              properties:
                                dataset:
                                  description: "`project.dataset`. Each table is loaded under its name."
                                  type: string
                                  minLength: 1
                        executors:
                          description: How many executors run, and their pods.
                          type: object
                          x-kubernetes-validations:
                            - rule: "!has(self.volumeMounts) || self.volumeMounts.all(m, has(self.volumes) && self.volumes.exists(v, v.name == m.name))"
                              message: each of volumeMounts must name one of volumes
                          properties:
                            count:
                              description: "Default: one per core on a laptop, 2 on a cluster."
                              type: integer
                              minimum: 1
                              maximum: 256
                            image:
                              description: "Default: the controller's own image."
                              type: string
                              minLength: 1
                            imagePullPolicy:
                              description: "Default: the controller's."
                              type: string
                              enum:
                                - Always
                                - IfNotPresent
                                - Never
                            imagePullSecrets:
                              description: Secrets in this namespace to pull the image with.
                              type: array
                              items:
                                type: object
                                required:
                                  - name
                                properties:
                                  name:
                                    description: The Secret's name.
                                    type: string
                                    minLength: 1
                                    maxLength: 253
                            resources:
                              description: CPU and memory for each pod.
                              type: object
                              properties:
                                requests:
                                  description: What the scheduler reserves.
                                  type: object
                                  additionalProperties:
                                    x-kubernetes-preserve-unknown-fields: true
                                    pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                    minimum: 0
                                    minItems: 1
                                    maxItems: 0
                                    minProperties: 1
                                    maxProperties: 0
                                    not:
                                      enum:
                                        - true
                                        - false
                                limits:
                                  description: What the container may not exceed.
                                  type: object
                                  additionalProperties:
                                    x-kubernetes-preserve-unknown-fields: true
                                    pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$
                                    minimum: 0
                                    minItems: 1
                                    maxItems: 0
                                    minProperties: 1
                                    maxProperties: 0
                                    not:
                                      enum:
                                        - true
                                        - false
                            serviceAccountName:
                              description: The identity that reaches storage and BigQuery. It needs no API rights.
                              type: string
                              minLength: 1
                              maxLength: 253
                            env:
                              description: Environment variables.
                              type: array
                              items:
                                type: object
                                required:
                                  - name
                                properties:
                                  name:
                                    description: The variable's name.
                                    type: string
                                    minLength: 1
                                    maxLength: 253
                                  value:
                                    description: Its value.
                                    type: string
                                  valueFrom:
                                    description: A Secret, ConfigMap or pod field to read it from.
                                    type: object
                                    x-kubernetes-preserve-unknown-fields: true
                            envFrom:
                              description: Secrets and ConfigMaps to take variables from.
                              type: array
                              items:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                            volumes:
                              description: Volumes, as on a pod.
                              maxItems: 64
                              type: array
                              items:
                                type: object
                                required:
                                  - name
                                properties:
                                  name:
                                    description: What `volumeMounts` calls it.
                                    type: string
                                    minLength: 1
                                    maxLength: 63
                                x-kubernetes-preserve-unknown-fields: true
                            volumeMounts:
                              description: Where the volumes appear.
                              maxItems: 64
                              type: array
                              items:
                                type: object
                                required:
                                  - name
                                  - mountPath
                                properties:
                                  name:
                                    description: One of `volumes`.
                                    type: string
                                    minLength: 1
                                    maxLength: 63
                                  mountPath:
                                    description: Where it appears in the container.
                                    type: string
                                    minLength: 1
                                  subPath:
                                    description: A folder of the volume to mount in place of its root.
                                    type: string
                                  readOnly:
                                    description: Mount it read-only.
                                    type: boolean
                            initContainers:
                              description: "Init containers, as on a pod. One with `restartPolicy: Always` is a sidecar."
                              maxItems: 16
                              type: array
                              items:
                                type: object
                                required:
                                  - name
                                properties:
                                  name:
                                    description: The container's name.
                                    type: string
                                    minLength: 1
                                    maxLength: 63
                                x-kubernetes-preserve-unknown-fields: true
                            nodeSelector:
                              description: Labels that the node must have.
                              type: object
                              additionalProperties:
                                type: string
                            tolerations:
                              description: Taints that the pods tolerate.
                              type: array
                              items:
                                type: object
                                properties:
                                  key:
                                    description: The taint's key.
                                    type: string
                                  operator:
                                    description: "Default: `Equal`."
                                    type: string
                                    enum:
                                      - Equal
                                      - Exists
                                  value:
                                    description: The taint's value.
                                    type: string
                                  effect:
                                    description: "Default: every effect."
                                    type: string
                                    enum:
                                      - ""
                                      - NoSchedule
                                      - PreferNoSchedule
                                      - NoExecute
                                  tolerationSeconds:
                                    description: How long to stay under a `NoExecute` taint.
                                    type: integer
                                    minimum: -9007199254740991
                                    maximum: 9007199254740991
                            affinity:
                              description: Affinity, as on a pod.
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                            topologySpreadConstraints:
                              description: Spread constraints, as on a pod.
                              type: array
                              items:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                            priorityClassName:
                              description: The pods' PriorityClass.
                              type: string
                              minLength: 1
                              maxLength: 253
                            runtimeClassName:
                              description: The pods' RuntimeClass.
                              type: string
                              minLength: 1
                              maxLength: 253
                            schedulerName:
                              description: A scheduler other than the default.
                              type: string
                              minLength: 1
                              maxLength: 253
                            podSecurityContext:
                              description: Laid over the pod's security context, for example to set `fsGroup`.
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                            securityContext:
                              description: Laid over the container's security context.
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                            labels:
                              description: Labels for the pods and the objects that hold them.
                              type: object
                              additionalProperties:
                                type: string
                            annotations:
                              description: Annotations for the same.
                              type: object
                              additionalProperties:
                                type: string
                        scratch:
                          description: "Where executors exchange data. Default: under `output.uri`."
                          type: object
                          required:
                            - uri
                          properties:
                            uri:
                              description: A folder that every executor can reach.
                              type: string
                              minLength: 1
                              maxLength: 2048
                              x-kubernetes-validations:
                                - rule: "!self.matches('^[A-Za-z][A-Za-z0-9+.-]+://') || self.matches('^(file://(localhost)?/|(gs|s3)://[A-Za-z0-9][A-Za-z0-9_.-]*(/|$))')"
                                  message: give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path
                        suspend:
                          description: Stop the executors. Set back to false, the run resumes from its last checkpoint.
                          type: boolean
                        backoffLimit:
                          description: "Retries, over all executors; evictions use none. Default: 3."
                          type: integer
                          minimum: 0
                          maximum: 2147483647
                        startDeadlineSeconds:
                          description: "Fail if no executor has started by then. Default: 600."
                          type: integer
                          minimum: 1
                          maximum: 2147483647
                        activeDeadlineSeconds:
                          description: Fail if the run takes longer, counted from its start or last resume.
                          type: integer
                          minimum: 1
                          maximum: 2147483647
                        progressDeadlineSeconds:
                          description: Fail if a run that has started reports no progress for this long.
                          type: integer
                          minimum: 1
                          maximum: 2147483647
                        ttlSecondsAfterFinished:
                          description: Delete the GraphJob and its pods this long after it ends. Results stay.
                          type: integer
                          minimum: 0
                          maximum: 2147483647
            status:
              description: What the controller last observed.
              type: object
              properties:
                observedGeneration:
                  description: The generation of the spec that this status describes.
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
                conditions:
                  description: "Ready, Reconciling and Stalled: whether runs can start."
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - type
                  items:
                    type: object
                    required:
                      - type
                      - status
                    properties:
                      type:
                        type: string
                      status:
                        type: string
                        enum:
                          - "True"
                          - "False"
                          - Unknown
                      reason:
                        description: The cause, as one word for programs.
                        type: string
                      message:
                        description: The cause and the remedy, in one line.
                        type: string
                      lastTransitionTime:
                        description: When `status` last changed.
                        type: string
                        format: date-time
                      observedGeneration:
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                active:
                  description: The names of the newest unfinished runs.
                  type: array
                  items:
                    type: string
                lastScheduleTime:
                  description: The scheduled time of the last run that was started.
                  type: string
                  format: date-time
                lastSuccessfulTime:
                  description: When a run last succeeded.
                  type: string
                  format: date-time
                lastRunNowRequest:
                  description: The last value of `graphjob.io/run-now` that was met.
                  type: string
                nextScheduleTime:
                  description: When the next run is due.
                  type: string
                  format: date-time
              default:
                observedGeneration: -1
