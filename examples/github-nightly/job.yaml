# Ranks yesterday's GH Archive every night, and says what rose since the night before.
apiVersion: graphjob.io/v1alpha1
kind: CronGraphJob
metadata:
  name: github-nightly
spec:
  schedule: '0 3 * * *'
  timeZone: UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      edges:
        bigquery:
          project: my-project
          location: US
          maximumBytesBilled: '5000000000' # 5 GB
          query: |
            SELECT DISTINCT e.actor.login AS actor, e.repo.name AS repo
            FROM `githubarchive.day.20*` AS e
            WHERE _TABLE_SUFFIX = FORMAT_DATE('%y%m%d', DATE_SUB(DATE(TIMESTAMP(@scheduled_time)), INTERVAL 1 DAY))
              AND e.type IN ('WatchEvent', 'ForkEvent', 'PullRequestEvent', 'PushEvent')
              AND NOT ENDS_WITH(e.actor.login, '[bot]')
              AND e.repo.name IS NOT NULL
        source: actor
        target: repo
        bipartite: { source: actor, target: repo }
      analyses:
        pageRank: { warmStart: true }
        degree: {}
      previous: { lastRun: true }
      output:
        uri: gs://my-bucket/results/github-nightly
      executors:
        count: 2
        resources:
          requests: { cpu: '1', memory: 1Gi }
          limits: { memory: 1Gi }
