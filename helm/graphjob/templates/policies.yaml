{{- /* `helm upgrade --reuse-values` leaves newer values out, hence the parentheses. */}}
{{- if (.Values.podDisruptionBudget).enabled }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {{- include "graphjob.metadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{- include "graphjob.selector" . | nindent 6 }}
{{- end }}
{{- if (.Values.networkPolicy).enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {{- include "graphjob.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels: {{- include "graphjob.selector" . | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{ port: 8080 }]
      {{- with .Values.networkPolicy.metricsFrom }}
      from: {{ toJson . }}
      {{- end }}
  egress: {{ required "networkPolicy.egress must let the operator reach the API server" .Values.networkPolicy.egress | toJson }}
{{- end }}
