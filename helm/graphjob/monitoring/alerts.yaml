# A Prometheus rule file as it stands. The chart narrows each job matcher to its own release.
groups:
  - name: graphjob
    rules:
      - alert: GraphJobFailed
        expr: sum(increase(graphjob_jobs_finished_total{phase="Failed", job=~".+"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: A GraphJob failed in the last 15 minutes.
          description: '`kubectl get graphjobs -A -o wide` shows which, and why.'
      - alert: GraphJobStalled
        expr: sum(graphjob_jobs_stalled{job=~".+"}) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: A GraphJob has made no progress for 15 minutes.
          description: '`kubectl get graphjobs -A -o wide` shows which, and why.'
      - alert: GraphJobScheduleOverdue
        expr: sum(graphjob_schedules_overdue{job=~".+"}) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: A CronGraphJob has passed two scheduled times with no success.
          description: See `status.lastSuccessfulTime` in `kubectl get crongraphjobs -A -o yaml`.
      - alert: GraphJobCleanupFailed
        # A clean-up Job is removed two minutes after it gives up.
        expr: sum(max_over_time(graphjob_cleanups_failed{job=~".+"}[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: A clean-up gave up in the last hour, and left scratch files in storage.
          description: '`kubectl events -A --types=Warning` names its Job, which is NAME-cleanup-ID.'
      - alert: GraphJobNoLeader
        expr: absent(graphjob_leader{job=~".+"} == 1)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No replica of the GraphJob operator leads.
          description: Running jobs go on, but no job starts and no status changes.
