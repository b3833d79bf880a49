{{- $lease := .Values.leaderElection | default dict }}
{{- $seconds := merge (dict) $lease (dict "leaseSeconds" 15 "renewSeconds" 10 "retrySeconds" 2) }}
{{- if not (and (lt (int $seconds.retrySeconds) (int $seconds.renewSeconds)) (lt (int $seconds.renewSeconds) (int $seconds.leaseSeconds))) }}
{{- fail "leaderElection: retrySeconds must be less than renewSeconds, and that less than leaseSeconds" }}
{{- end -}}
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "graphjob.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{- include "graphjob.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- merge (include "graphjob.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "graphjob.serviceAccount" . | quote }}
      enableServiceLinks: false
      securityContext: {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- with .Values.image.pullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ . | quote }}
        {{- end }}
      {{- end }}
      {{- range $field, $value := pick .Values "nodeSelector" "tolerations" "affinity" "topologySpreadConstraints" "priorityClassName" }}
      {{- if $value }}
      {{ $field }}: {{ toJson $value }}
      {{- end }}
      {{- end }}
      containers:
        - name: operator
          image: {{ include "graphjob.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - operator
            - --image={{ include "graphjob.image" . }}
            - --image-pull-policy={{ .Values.image.pullPolicy }}
            {{- range .Values.image.pullSecrets }}
            - --image-pull-secret={{ . }}
            {{- end }}
            {{- with .Values.executorDefaults }}
            {{- /* Kubernetes would expand $(NAME) here, in the operator's own environment. */}}
            - {{ print "--executor-defaults=" (toJson . | replace "$" "\\u0024") | quote }}
            {{- end }}
            {{- if eq (toString .Values.setFsGroup) "false" }}
            - --no-fs-group
            {{- end }}
            {{- range .Values.namespaces }}
            - --namespace={{ . }}
            {{- end }}
            - --lease-namespace={{ .Release.Namespace }}
            - --lease-name={{ include "graphjob.name" . }}
            {{- range $name, $value := $lease }}
            - --{{ kebabcase $name }}={{ $value }}
            {{- end }}
            - --port=8080
            - --log-level={{ .Values.logLevel }}
          {{- with .Values.env }}
          env: {{- toYaml . | nindent 12 }}
          {{- end }}
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 20
            timeoutSeconds: 10
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          resources: {{- toYaml .Values.resources | nindent 12 }}
          securityContext: {{- toYaml .Values.securityContext | nindent 12 }}
          terminationMessagePolicy: FallbackToLogsOnError
