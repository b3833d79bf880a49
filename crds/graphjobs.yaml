# Generated from api/ by `npm run crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: graphjobs.graphjob.io
spec:
  group: graphjob.io
  scope: Namespaced
  names:
    kind: GraphJob
    listKind: GraphJobList
    singular: graphjob
    plural: graphjobs
    shortNames:
      - gj
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Phase
          type: string
          jsonPath: .status.phase
        - name: Progress
          type: string
          jsonPath: .status.progress.text
        - name: Nodes
          type: integer
          jsonPath: .status.graph.nodes
        - name: Edges
          type: integer
          jsonPath: .status.graph.edges
        - name: Top
          type: string
          jsonPath: .status.topNode
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Message
          type: string
          jsonPath: .status.message
          priority: 1
      schema:
        openAPIV3Schema:
          description: One run of graph analyses over an edge list.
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
                  maxLength: 59
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
            spec:
              description: The graph, what to compute on it and where to put the results.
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
                - rule: "has(self.edges) ? has(oldSelf.edges) && self.edges == oldSelf.edges : !has(oldSelf.edges)"
                  message: "edges is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.nodes) ? has(oldSelf.nodes) && self.nodes == oldSelf.nodes : !has(oldSelf.nodes)"
                  message: "nodes is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.analyses) ? has(oldSelf.analyses) && self.analyses == oldSelf.analyses : !has(oldSelf.analyses)"
                  message: "analyses is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.previous) ? has(oldSelf.previous) && self.previous == oldSelf.previous : !has(oldSelf.previous)"
                  message: "previous is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.output) ? has(oldSelf.output) && self.output == oldSelf.output : !has(oldSelf.output)"
                  message: "output is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.executors) ? has(oldSelf.executors) && self.executors == oldSelf.executors : !has(oldSelf.executors)"
                  message: "executors is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.scratch) ? has(oldSelf.scratch) && self.scratch == oldSelf.scratch : !has(oldSelf.scratch)"
                  message: "scratch is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.backoffLimit) ? has(oldSelf.backoffLimit) && self.backoffLimit == oldSelf.backoffLimit : !has(oldSelf.backoffLimit)"
                  message: "backoffLimit is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.startDeadlineSeconds) ? has(oldSelf.startDeadlineSeconds) && self.startDeadlineSeconds == oldSelf.startDeadlineSeconds : !has(oldSelf.startDeadlineSeconds)"
                  message: "startDeadlineSeconds is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.activeDeadlineSeconds) ? has(oldSelf.activeDeadlineSeconds) && self.activeDeadlineSeconds == oldSelf.activeDeadlineSeconds : !has(oldSelf.activeDeadlineSeconds)"
                  message: "activeDeadlineSeconds is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
                - rule: "has(self.progressDeadlineSeconds) ? has(oldSelf.progressDeadlineSeconds) && self.progressDeadlineSeconds == oldSelf.progressDeadlineSeconds : !has(oldSelf.progressDeadlineSeconds)"
                  message: "progressDeadlineSeconds is immutable: only suspend and ttlSecondsAfterFinished can change; delete the GraphJob and apply it again"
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
                  default: 3
                startDeadlineSeconds:
                  description: "Fail if no executor has started by then. Default: 600."
                  type: integer
                  minimum: 1
                  maximum: 2147483647
                  default: 600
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
                phase:
                  description: The state in one word.
                  type: string
                  enum:
                    - Pending
                    - Running
                    - Suspended
                    - Succeeded
                    - Failed
                message:
                  description: The state in one line; on failure, the cause and the remedy.
                  type: string
                conditions:
                  description: Started, Progressing, Suspended, Complete, Failed, Ready, Reconciling and Stalled.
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
                progress:
                  description: The stage and round that the run has reached.
                  type: object
                  required:
                    - stage
                    - text
                  properties:
                    stage:
                      type: string
                    round:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    rounds:
                      description: Known in advance only for a fixed number of rounds.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    text:
                      description: The same in a few words.
                      type: string
                    waiting:
                      description: Why the run cannot go on until more executors start.
                      type: string
                    time:
                      description: When an executor reported it.
                      type: string
                      format: date-time
                executors:
                  description: How many executors are in each state.
                  type: object
                  required:
                    - requested
                    - pending
                    - running
                    - succeeded
                    - failed
                    - failedAttempts
                  properties:
                    requested:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    pending:
                      description: Not started yet.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    running:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    succeeded:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    failed:
                      description: Executors that failed for good. Always 0 unless the job failed.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    failedAttempts:
                      description: Pods that failed and counted towards `backoffLimit`.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    lastFailureTime:
                      description: When the last of those failed.
                      type: string
                      format: date-time
                    missingSince:
                      description: Since when some executor has had no pod.
                      type: string
                      format: date-time
                startTime:
                  description: When the job started or last resumed.
                  type: string
                  format: date-time
                completionTime:
                  description: When the job succeeded or failed.
                  type: string
                  format: date-time
                retries:
                  description: How often the job was run again, on request, after it had failed.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                lastRetryRequest:
                  description: The last value of `graphjob.io/retry` that was seen.
                  type: string
                topNode:
                  description: The first node by PageRank, else by the next analysis that ranks nodes.
                  type: string
                graph:
                  description: The size and kind of the graph.
                  type: object
                  required:
                    - nodes
                    - edges
                    - directed
                    - weighted
                    - selfLoops
                  properties:
                    nodes:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    edges:
                      description: After repeats are merged. An undirected edge counts once.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    directed:
                      type: boolean
                    weighted:
                      type: boolean
                    selfLoops:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    kinds:
                      type: array
                      items:
                        type: object
                        required:
                          - kind
                          - nodes
                        properties:
                          kind:
                            type: string
                          nodes:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                input:
                  description: What was read as an edge.
                  type: object
                  required:
                    - edges
                  properties:
                    edges:
                      type: object
                      required:
                        - rows
                        - skipped
                      properties:
                        rows:
                          description: Good rows read.
                          type: integer
                          minimum: 0
                          maximum: 9007199254740991
                        filtered:
                          description: Rows that failed `where`.
                          type: integer
                          minimum: 0
                          maximum: 9007199254740991
                        skipped:
                          type: integer
                          minimum: 0
                          maximum: 9007199254740991
                        readAs:
                          description: The columns that were read as an edge.
                          type: object
                          required:
                            - source
                            - target
                            - sample
                          properties:
                            source:
                              type: string
                            target:
                              type: string
                            weight:
                              type: string
                            sample:
                              description: The first edge of the input. A long id is cut.
                              type: object
                              required:
                                - source
                                - target
                              properties:
                                source:
                                  type: string
                                target:
                                  type: string
                                weight:
                                  type: number
                pageRank:
                  description: "PageRank: the figures, as in `summary.json`."
                  type: object
                  required:
                    - iterations
                    - converged
                    - stoppedBy
                    - residual
                    - top
                  properties:
                    iterations:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    converged:
                      type: boolean
                    stoppedBy:
                      type: string
                      enum:
                        - tolerance
                        - stableTop
                        - iterations
                        - maxIterations
                    residual:
                      description: The L1 change in the last round.
                      type: number
                    warmStart:
                      description: Whether it began from the earlier scores.
                      type: boolean
                    correlations:
                      description: A coefficient is absent when one side does not vary.
                      type: object
                      additionalProperties:
                        type: object
                        required:
                          - rows
                        properties:
                          pearson:
                            type: number
                          spearman:
                            type: number
                          rows:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                    top:
                      description: Kind by kind.
                      type: array
                      items:
                        type: object
                        required:
                          - id
                          - score
                        properties:
                          id:
                            type: string
                          kind:
                            type: string
                          label:
                            type: string
                          score:
                            type: number
                          previousRank:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                degree:
                  description: "Degree: the figures, as in `summary.json`."
                  type: object
                  required:
                    - top
                  properties:
                    top:
                      description: Kind by kind.
                      type: array
                      items:
                        type: object
                        required:
                          - id
                          - inDegree
                          - outDegree
                        properties:
                          id:
                            type: string
                          kind:
                            type: string
                          label:
                            type: string
                          inDegree:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          outDegree:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          previousRank:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                components:
                  description: "Components: the figures, as in `summary.json`."
                  type: object
                  required:
                    - rounds
                    - count
                    - top
                  properties:
                    rounds:
                      description: Large-star and small-star rounds.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    count:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    top:
                      type: array
                      items:
                        type: object
                        required:
                          - component
                          - size
                          - leader
                        properties:
                          component:
                            type: string
                          size:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          leader:
                            type: string
                          leaderKind:
                            type: string
                          leaderLabel:
                            type: string
                          edges:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          density:
                            type: number
                    thresholds:
                      description: Rising. `count` and `top` above are those of the lowest threshold.
                      type: array
                      items:
                        type: object
                        required:
                          - threshold
                          - count
                          - top
                        properties:
                          threshold:
                            type: number
                          count:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          top:
                            type: array
                            items:
                              type: object
                              required:
                                - component
                                - size
                                - leader
                              properties:
                                component:
                                  type: string
                                size:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                leader:
                                  type: string
                                leaderKind:
                                  type: string
                                leaderLabel:
                                  type: string
                                edges:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                density:
                                  type: number
                communities:
                  description: "Communities: the figures, as in `summary.json`."
                  type: object
                  required:
                    - modularity
                    - randomModularity
                    - count
                    - top
                  properties:
                    modularity:
                      description: At the given resolution.
                      type: number
                    randomModularity:
                      description: An estimate for a random graph with the same degrees.
                      type: number
                    warmStart:
                      description: Whether it began from the earlier communities.
                      type: boolean
                    count:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    top:
                      type: array
                      items:
                        type: object
                        required:
                          - community
                          - size
                          - leader
                        properties:
                          community:
                            type: string
                          size:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          leader:
                            type: string
                          leaderKind:
                            type: string
                          leaderLabel:
                            type: string
                          edges:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          conductance:
                            type: number
                          kinds:
                            type: array
                            items:
                              type: object
                              required:
                                - kind
                                - size
                              properties:
                                kind:
                                  type: string
                                size:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                    thresholds:
                      description: Rising. `count` and `top` above are those of the lowest threshold.
                      type: array
                      items:
                        type: object
                        required:
                          - threshold
                          - count
                          - top
                        properties:
                          threshold:
                            type: number
                          count:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          top:
                            type: array
                            items:
                              type: object
                              required:
                                - community
                                - size
                                - leader
                              properties:
                                community:
                                  type: string
                                size:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                leader:
                                  type: string
                                leaderKind:
                                  type: string
                                leaderLabel:
                                  type: string
                                edges:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                conductance:
                                  type: number
                                kinds:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - kind
                                      - size
                                    properties:
                                      kind:
                                        type: string
                                      size:
                                        type: integer
                                        minimum: 0
                                        maximum: 9007199254740991
                distances:
                  description: "Distances: the figures, as in `summary.json`."
                  type: object
                  required:
                    - origins
                    - reached
                    - farthest
                    - weighted
                    - top
                  properties:
                    origins:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    reached:
                      description: Nodes with a distance, the origins included.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    farthest:
                      description: The greatest distance.
                      type: number
                    weighted:
                      type: boolean
                    top:
                      description: Kind by kind.
                      type: array
                      items:
                        type: object
                        required:
                          - id
                          - distance
                        properties:
                          id:
                            type: string
                          kind:
                            type: string
                          label:
                            type: string
                          distance:
                            type: number
                          origin:
                            type: string
                          parent:
                            type: string
                strongComponents:
                  description: "Strong components: the figures, as in `summary.json`."
                  type: object
                  required:
                    - count
                    - top
                  properties:
                    count:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    top:
                      type: array
                      items:
                        type: object
                        required:
                          - component
                          - size
                          - leader
                        properties:
                          component:
                            type: string
                          size:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          leader:
                            type: string
                          leaderKind:
                            type: string
                          leaderLabel:
                            type: string
                    thresholds:
                      description: Rising. `count` and `top` above are those of the lowest threshold.
                      type: array
                      items:
                        type: object
                        required:
                          - threshold
                          - count
                          - top
                        properties:
                          threshold:
                            type: number
                          count:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          top:
                            type: array
                            items:
                              type: object
                              required:
                                - component
                                - size
                                - leader
                              properties:
                                component:
                                  type: string
                                size:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                leader:
                                  type: string
                                leaderKind:
                                  type: string
                                leaderLabel:
                                  type: string
                cores:
                  description: "Cores: the figures, as in `summary.json`."
                  type: object
                  required:
                    - maxCore
                    - innermost
                    - top
                  properties:
                    maxCore:
                      description: The largest core number.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    innermost:
                      description: Nodes that have it.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    top:
                      description: Kind by kind.
                      type: array
                      items:
                        type: object
                        required:
                          - id
                          - core
                        properties:
                          id:
                            type: string
                          kind:
                            type: string
                          label:
                            type: string
                          core:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          previousRank:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                betweenness:
                  description: "Betweenness: the figures, as in `summary.json`."
                  type: object
                  required:
                    - samples
                    - exact
                    - top
                  properties:
                    samples:
                      description: The nodes that were searched from.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    exact:
                      description: False if the scores are estimates.
                      type: boolean
                    top:
                      description: Kind by kind.
                      type: array
                      items:
                        type: object
                        required:
                          - id
                          - score
                        properties:
                          id:
                            type: string
                          kind:
                            type: string
                          label:
                            type: string
                          score:
                            type: number
                          previousRank:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                harmonic:
                  description: "Harmonic centrality: the figures, as in `summary.json`."
                  type: object
                  required:
                    - samples
                    - exact
                    - top
                  properties:
                    samples:
                      description: The nodes that were searched from.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    exact:
                      description: False if the scores are estimates.
                      type: boolean
                    top:
                      description: Kind by kind.
                      type: array
                      items:
                        type: object
                        required:
                          - id
                          - score
                        properties:
                          id:
                            type: string
                          kind:
                            type: string
                          label:
                            type: string
                          score:
                            type: number
                          previousRank:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                recommendations:
                  description: "Recommendations: the figures, as in `summary.json`."
                  type: object
                  required:
                    - rows
                    - nodes
                  properties:
                    rows:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    nodes:
                      description: Nodes with at least one row.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                similar:
                  description: "Similar nodes: the figures, as in `summary.json`."
                  type: object
                  required:
                    - measure
                    - exact
                    - ignoredNeighbours
                    - comparisons
                    - rows
                    - nodes
                  properties:
                    measure:
                      type: string
                      enum:
                        - jaccard
                        - cosine
                        - common
                        - adamicAdar
                    exact:
                      description: False if `maxNeighbourDegree` ignored a neighbour.
                      type: boolean
                    ignoredNeighbours:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    comparisons:
                      description: "The work: the sum of the shared neighbours' in-degrees squared."
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    rows:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    nodes:
                      description: Nodes with at least one row.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                labelPropagation:
                  description: "Label propagation: the figures, as in `summary.json`."
                  type: object
                  required:
                    - iterations
                    - converged
                    - changed
                    - count
                    - top
                  properties:
                    iterations:
                      description: Fewer than asked for if a round changed nothing.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    converged:
                      description: False if labels still changed in the last round.
                      type: boolean
                    changed:
                      description: Nodes whose label changed in the last round.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    count:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    top:
                      type: array
                      items:
                        type: object
                        required:
                          - community
                          - size
                          - leader
                        properties:
                          community:
                            type: string
                          size:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          leader:
                            type: string
                          leaderKind:
                            type: string
                          leaderLabel:
                            type: string
                          kinds:
                            type: array
                            items:
                              type: object
                              required:
                                - kind
                                - size
                              properties:
                                kind:
                                  type: string
                                size:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                    thresholds:
                      description: Rising. `count` and `top` above are those of the lowest threshold.
                      type: array
                      items:
                        type: object
                        required:
                          - threshold
                          - count
                          - top
                        properties:
                          threshold:
                            type: number
                          count:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          top:
                            type: array
                            items:
                              type: object
                              required:
                                - community
                                - size
                                - leader
                              properties:
                                community:
                                  type: string
                                size:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                leader:
                                  type: string
                                leaderKind:
                                  type: string
                                leaderLabel:
                                  type: string
                                kinds:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - kind
                                      - size
                                    properties:
                                      kind:
                                        type: string
                                      size:
                                        type: integer
                                        minimum: 0
                                        maximum: 9007199254740991
                triangles:
                  description: "Triangles: the figures, as in `summary.json`."
                  type: object
                  required:
                    - total
                    - averageClustering
                    - top
                  properties:
                    total:
                      description: Each triangle counts once.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    averageClustering:
                      description: Over all nodes.
                      type: number
                    top:
                      description: Kind by kind.
                      type: array
                      items:
                        type: object
                        required:
                          - id
                          - triangles
                          - clustering
                        properties:
                          id:
                            type: string
                          kind:
                            type: string
                          label:
                            type: string
                          triangles:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          clustering:
                            type: number
                          previousRank:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                hits:
                  description: "HITS: the figures, as in `summary.json`."
                  type: object
                  required:
                    - iterations
                    - converged
                    - residual
                    - top
                  properties:
                    iterations:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    converged:
                      type: boolean
                    residual:
                      description: The L1 change of the authorities in the last round.
                      type: number
                    top:
                      description: Kind by kind.
                      type: array
                      items:
                        type: object
                        required:
                          - id
                          - authority
                          - hub
                        properties:
                          id:
                            type: string
                          kind:
                            type: string
                          label:
                            type: string
                          authority:
                            type: number
                          hub:
                            type: number
                          previousRank:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                previous:
                  description: What has changed since the result that `spec.previous` names.
                  type: object
                  required:
                    - rankings
                    - groups
                  properties:
                    uri:
                      description: The earlier result. Absent in a first run.
                      type: string
                    runId:
                      type: string
                    completionTime:
                      type: string
                    newNodes:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    lostNodes:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    rankings:
                      description: By analysis, and then kind by kind.
                      type: object
                      additionalProperties:
                        type: object
                        required:
                          - risers
                          - fallers
                          - newcomers
                        properties:
                          risers:
                            description: Of the top 100, those that gained the most places.
                            type: array
                            items:
                              type: object
                              required:
                                - id
                                - rank
                              properties:
                                id:
                                  type: string
                                kind:
                                  type: string
                                label:
                                  type: string
                                rank:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                previousRank:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                          fallers:
                            description: Of the earlier top 100, those that lost the most.
                            type: array
                            items:
                              type: object
                              required:
                                - id
                                - rank
                              properties:
                                id:
                                  type: string
                                kind:
                                  type: string
                                label:
                                  type: string
                                rank:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                previousRank:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                          newcomers:
                            description: Of the top 100, the first with no earlier rank.
                            type: array
                            items:
                              type: object
                              required:
                                - id
                                - rank
                              properties:
                                id:
                                  type: string
                                kind:
                                  type: string
                                label:
                                  type: string
                                rank:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                previousRank:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                          cut:
                            description: "`output.limit` cut the earlier ranking, so a node without a rank in it may not be new."
                            type: boolean
                    groups:
                      description: For each analysis and threshold.
                      type: array
                      items:
                        type: object
                        required:
                          - analysis
                          - new
                          - gone
                          - grown
                          - shrunk
                          - merged
                          - split
                          - largest
                        properties:
                          analysis:
                            type: string
                          threshold:
                            type: number
                          new:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          gone:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          grown:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          shrunk:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          merged:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          split:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                          largest:
                            description: By the difference in size.
                            type: array
                            items:
                              type: object
                              required:
                                - stableId
                                - change
                                - size
                                - previousSize
                                - name
                              properties:
                                stableId:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                change:
                                  type: string
                                  enum:
                                    - new
                                    - gone
                                    - grown
                                    - shrunk
                                    - merged
                                    - split
                                size:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                previousSize:
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                otherId:
                                  description: The group that it merged into, or split from.
                                  type: integer
                                  minimum: 0
                                  maximum: 9007199254740991
                                name:
                                  description: Its label, or the earlier one if it has merged or gone.
                                  type: string
                warnings:
                  description: What deserves a look, such as skipped rows.
                  type: array
                  items:
                    type: string
                output:
                  description: Where the whole result is.
                  type: object
                  required:
                    - uri
                    - format
                    - escapedFormulas
                  properties:
                    uri:
                      type: string
                    format:
                      type: string
                      enum:
                        - csv
                        - parquet
                        - jsonl
                    escapedFormulas:
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    bigquery:
                      description: The BigQuery tables loaded.
                      type: array
                      items:
                        type: string
                truncated:
                  description: Rows were left out to keep the status small.
                  type: boolean
              default:
                observedGeneration: -1
