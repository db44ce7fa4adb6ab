groups:
  - name: posterity
    rules:
      - alert: PosterityApiDown
        expr: absent(up{job="posterity-api"} == 1)
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No API answers. Accepted jobs go on, but none can be submitted or read.
      - alert: PosterityRedisDown
        expr: min(posterity_redis_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Redis is down, frozen or full. Work goes on by itself once it is back.
      - alert: PosterityRedisNearlyFull
        expr: (max(posterity_redis_memory_bytes{kind="used"}) + max(posterity_redis_memory_bytes{kind="promised"})) / max(posterity_redis_memory_bytes{kind="limit"} > 0) > 0.7
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Redis is over 70% full, and new jobs are refused at 80%. Raise maxmemory, use --store, or lower --retention-seconds.
      - alert: PosterityStoreDown
        expr: min(posterity_store_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: A process finds the folder of --store missing or full. Its log says which.
      - alert: PosterityStoreNearlyFull
        expr: min(posterity_store_room_bytes) < 2e9
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The disk of --store has under 2 GB left. Enlarge it, or lower --retention-seconds.
      - alert: PosterityNoWorkers
        expr: max(posterity_workers) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No worker is running, so jobs only queue.
      - alert: PosterityBacklog
        expr: max(posterity_queue_depth{queue="jobs"}) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: Jobs have been waiting for half an hour. Add workers.
      - alert: PosterityWorkRetried
        expr: sum(increase(posterity_retries_total{kind="job"}[15m])) > 5
        labels: { severity: warning }
        annotations:
          summary: Jobs keep being taken over from dead workers. Look at the workers' logs and memory limits.
      - alert: PosterityJobsFailing
        expr: sum(increase(posterity_jobs_total{outcome="failed"}[30m])) > 5 and sum(increase(posterity_jobs_total{outcome="failed"}[30m])) / sum(increase(posterity_jobs_total[30m])) > 0.25
        labels: { severity: warning }
        annotations:
          summary: Over a quarter of jobs fail. GET /v1/jobs?state=failed gives the reasons.
      - alert: PosterityInternalErrors
        expr: sum(rate(posterity_http_requests_total{status="500"}[5m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The API answers 500. Its log has each cause under the request's id.
