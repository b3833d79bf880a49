# Generated from api/ by `npm run crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: repostreams.graphjob.io
spec:
  group: graphjob.io
  scope: Namespaced
  names:
    kind: RepoStream
    listKind: RepoStreamList
    singular: repostream
    plural: repostreams
    shortNames:
      - rst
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
        - name: Windows
          type: integer
          jsonPath: .status.window.number
        - name: Updated
          type: date
          jsonPath: .status.window.end
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Message
          type: string
          jsonPath: .status.message
          priority: 1
      schema:
        openAPIV3Schema:
          description: Watches what is being pushed to GitHub, by language.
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
                  maxLength: 52
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
            spec:
              description: The languages to watch, and where to keep the counts.
              type: object
              required:
                - languages
                - output
              x-kubernetes-validations:
                - rule: self.pollSeconds <= self.windowSeconds
                  message: every window needs a poll; make pollSeconds (default 15) at most windowSeconds
                - rule: self.languages.all(a, self.languages.exists_one(b, a == b))
                  message: name each language once
              properties:
                languages:
                  description: GitHub's names for them or their aliases, such as `Python`, `C++` or `golang`.
                  minItems: 1
                  maxItems: 20
                  type: array
                  items:
                    type: string
                    maxLength: 64
                    pattern: ^[^" \t\r\n]([^"\t\r\n]*[^" \t\r\n])?$
                pollSeconds:
                  description: How often to search. Less often when the rate limit calls for it.
                  default: 15
                  type: integer
                  minimum: 1
                  maximum: 86400
                windowSeconds:
                  description: The length of a window.
                  default: 60
                  type: integer
                  minimum: 1
                  maximum: 86400
                lagSeconds:
                  description: "How long a window stays open after its end, for GitHub's index to catch up. Default: half a window, at most 30."
                  type: integer
                  minimum: 0
                  maximum: 3600
                topWords:
                  description: Words shown for each language.
                  default: 10
                  type: integer
                  minimum: 1
                  maximum: 100
                maxRepositories:
                  description: Repositories remembered per language. Past it, totals are marked as estimates.
                  default: 100000
                  type: integer
                  minimum: 1000
                  maximum: 1000000
                github:
                  description: Where GitHub is, and the token for it.
                  type: object
                  properties:
                    apiUrl:
                      description: The REST API. For GitHub Enterprise Server, `https://HOST/api/v3`.
                      default: https://api.github.com
                      type: string
                      maxLength: 2048
                      pattern: ^https?:\/\/[^/@?# ]+(\/[^?# ]*)?$
                    includeForks:
                      description: Count forks too. GitHub leaves them out of a search unless asked.
                      type: boolean
                    tokenSecret:
                      description: The token on a cluster. A laptop run reads `GITHUB_TOKEN`.
                      type: object
                      required:
                        - name
                      properties:
                        name:
                          description: A Secret in the same namespace.
                          type: string
                          minLength: 1
                          maxLength: 253
                        key:
                          description: The key that holds the token.
                          default: token
                          type: string
                          minLength: 1
                          maxLength: 253
                replay:
                  description: Play recorded responses instead of asking GitHub.
                  type: object
                  required:
                    - uri
                  properties:
                    uri:
                      description: A file or folder of search responses, played in name order.
                      type: string
                      minLength: 1
                      maxLength: 2048
                      x-kubernetes-validations:
                        - rule: "!self.matches('^[A-Za-z][A-Za-z0-9+.-]+://') || self.matches('^(file://(localhost)?/|(gs|s3)://[A-Za-z0-9][A-Za-z0-9_.-]*(/|$))')"
                          message: give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path
                    loop:
                      description: Start again after the last response.
                      default: false
                      type: boolean
                output:
                  description: The folder for the closed windows and the checkpoint.
                  type: object
                  required:
                    - uri
                  properties:
                    uri:
                      description: A path, `file://`, `gs://` or `s3://`.
                      type: string
                      minLength: 1
                      maxLength: 2048
                      x-kubernetes-validations:
                        - rule: "!self.matches('^[A-Za-z][A-Za-z0-9+.-]+://') || self.matches('^(file://(localhost)?/|(gs|s3)://[A-Za-z0-9][A-Za-z0-9_.-]*(/|$))')"
                          message: give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path
                pod:
                  description: The pod on a cluster. A laptop run ignores it.
                  type: object
                  x-kubernetes-validations:
                    - rule: "!has(self.volumeMounts) || self.volumeMounts.all(m, has(self.volumes) && self.volumes.exists(v, v.name == m.name))"
                      message: each of volumeMounts must name one of volumes
                  properties:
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
                  description: "`Degraded`: the pod runs but reports problems. `Failed`: it cannot run."
                  type: string
                  enum:
                    - Pending
                    - Running
                    - Degraded
                    - Failed
                message:
                  description: The state in one line; on failure, the cause and the remedy.
                  type: string
                conditions:
                  description: "`Ready` (the pod serves its dashboard), `Reconciling` and `Stalled`."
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
                dashboard:
                  description: The dashboard's address inside the cluster.
                  type: string
                window:
                  description: The last closed window.
                  type: object
                  required:
                    - number
                    - start
                    - end
                  properties:
                    number:
                      description: From 1. It is also how many windows have closed.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                    start:
                      description: Its first second.
                      type: string
                      maxLength: 32
                    end:
                      description: The second after its last.
                      type: string
                      maxLength: 32
                languages:
                  description: As of that window, with at most ten words each.
                  maxItems: 20
                  type: array
                  items:
                    type: object
                    required:
                      - language
                      - since
                      - repositories
                      - pushedInWindow
                      - coverage
                      - missedPushes
                      - estimated
                      - averageStars
                      - topWords
                    properties:
                      language:
                        description: As the spec names it.
                        type: string
                        maxLength: 64
                      since:
                        description: When counting began for this language.
                        type: string
                        maxLength: 32
                      repositories:
                        description: Distinct repositories seen since then.
                        type: integer
                        minimum: 0
                        maximum: 9007199254740991
                      pushedInWindow:
                        description: Distinct repositories seen with a `pushed_at` in the window.
                        type: integer
                        minimum: 0
                        maximum: 9007199254740991
                      coverage:
                        description: "`sampled`: GitHub had more matches than could be fetched. `interrupted`: searches failed."
                        type: string
                        enum:
                          - complete
                          - sampled
                          - interrupted
                      matchedInWindow:
                        description: GitHub's own count for a sampled window.
                        type: integer
                        minimum: 0
                        maximum: 9007199254740991
                      missedPushes:
                        description: Some window was incomplete or skipped, so `repositories` is a lower bound.
                        type: boolean
                      estimated:
                        description: "`maxRepositories` was passed, so the total, the average and the words are estimates."
                        type: boolean
                      averageStars:
                        description: Over all those repositories, by their latest stars.
                        type: number
                      topWords:
                        description: Count falling, then word.
                        maxItems: 100
                        type: array
                        items:
                          type: object
                          required:
                            - word
                            - count
                          properties:
                            word:
                              description: Case folded.
                              type: string
                              maxLength: 64
                            count:
                              description: Repositories whose description has it.
                              type: integer
                              minimum: 0
                              maximum: 9007199254740991
                problems:
                  description: What keeps the stream from being current and complete now.
                  maxItems: 42
                  type: array
                  items:
                    type: object
                    required:
                      - reason
                      - message
                    properties:
                      reason:
                        description: The kind of problem.
                        type: string
                        enum:
                          - BadToken
                          - RateLimited
                          - GitHubUnavailable
                          - SearchRefused
                          - UnknownLanguage
                          - StoreUnavailable
                          - ReplayEnded
                      message:
                        description: The cause and the remedy.
                        type: string
                        maxLength: 1024
                      language:
                        description: Set when only this language is affected.
                        type: string
                        maxLength: 64
              default:
                observedGeneration: -1
