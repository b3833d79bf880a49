{{- if (.Values.prometheusRule).enabled }}
{{- $release := printf "job=%q, namespace=%q" (include "graphjob.name" .) .Release.Namespace }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "graphjob.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- merge (include "graphjob.labels" . | fromYaml) (.Values.prometheusRule.labels | default dict) | toYaml | nindent 4 }}
spec: {{- .Files.Get "monitoring/alerts.yaml" | replace "job=~\".+\"" $release | fromYaml | toYaml | nindent 2 }}
{{- end }}
{{- if (.Values.grafanaDashboard).enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "graphjob.name" . }}-dashboard
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- merge (include "graphjob.labels" . | fromYaml) (.Values.grafanaDashboard.labels | default dict) | toYaml | nindent 4 }}
data:
  graphjob.json: {{ .Files.Get "monitoring/dashboard.json" | quote }}
{{- end }}
