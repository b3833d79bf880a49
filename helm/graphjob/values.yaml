# The image of the operator. Executors and RepoStreams run it too, unless they name another.
image:
  repository: graphjob
  # Default: the chart's appVersion.
  tag: ''
  pullPolicy: IfNotPresent
  # Names of Secrets. Each must also exist in every namespace that runs jobs.
  pullSecrets: []

# The namespaces to serve, with a Role in each. Empty serves all of them, with a ClusterRole.
namespaces: []

# One replica leads, and the others stand by. Running jobs go on while there is no leader.
replicas: 1

# Raise these for a slow API server. Each must be less than the one above it.
leaderElection:
  leaseSeconds: 15
  renewSeconds: 10
  retrySeconds: 2

logLevel: info

# Pod settings for every job: any field of spec.executors but count. A job's own win.
executorDefaults: {}

# Give pods that write to a volume the fsGroup 65532. Turn it off on OpenShift, which assigns one.
setFsGroup: true

crds:
  # Install and upgrade the CRDs with the chart. Uninstalling never removes them.
  install: true

rbac:
  # The operator's own roles and bindings.
  create: true
  # Roles to view and to edit GraphJobs, CronGraphJobs and RepoStreams.
  userRoles: true

serviceAccount:
  create: true
  # Default: the release's name.
  name: ''

serviceMonitor:
  # Needs the Prometheus Operator's CRDs.
  enabled: false
  interval: 30s
  labels: {}

prometheusRule:
  # Alerts on the metrics that the ServiceMonitor collects.
  enabled: false
  labels: {}

grafanaDashboard:
  # A ConfigMap for Grafana's sidecar to find.
  enabled: false
  labels: { grafana_dashboard: '1' }

networkPolicy:
  # Confine the operator's pods: in to the metrics port, out to the API server's ports.
  enabled: false
  # Who may read the metrics, as NetworkPolicy peers. Empty allows anyone.
  metricsFrom: []
  egress:
    - ports: [{ port: 443 }, { port: 6443 }]

podDisruptionBudget:
  # Let a drain take one replica at a time.
  enabled: false

# The rest applies to the operator's pods. A job sets its own under spec.executors.
resources:
  requests: { cpu: 50m, memory: 192Mi }
  limits: { memory: 512Mi }
podSecurityContext:
  runAsNonRoot: true
  seccompProfile: { type: RuntimeDefault }
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
env: []
podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
topologySpreadConstraints: []
priorityClassName: ''
