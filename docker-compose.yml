# Every port is published on loopback only. Set POSTERITY_API_KEYS before you publish one further.
x-posterity: &posterity
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy
  volumes:
    - store:/store

services:
  redis:
    image: redis:7.2-alpine
    command: redis-server --appendonly yes --appendfsync everysec --maxmemory ${REDIS_MAXMEMORY:-2gb} --maxmemory-policy noeviction
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  api:
    <<: *posterity
    command: [api, --host, 0.0.0.0, --allow-no-keys]
    environment:
      REDIS_URL: redis://redis:6379
      POSTERITY_STORE: /store
      POSTERITY_API_KEYS: ${POSTERITY_API_KEYS:-}
    ports:
      - 127.0.0.1:8080:8080
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
      interval: 10s

  # Scale with: docker compose up -d --scale worker=4
  worker:
    <<: *posterity
    command: [worker, --metrics-port, "9464", --metrics-host, 0.0.0.0]
    environment:
      REDIS_URL: redis://redis:6379
      POSTERITY_STORE: /store
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:9464/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
      interval: 10s

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports:
      - 127.0.0.1:9090:9090

  grafana:
    image: grafana/grafana:11.1.0
    restart: unless-stopped
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/posterity.json
      # Nobody can sign in, so the dashboard is read-only and the default password is of no use.
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_AUTH_BASIC_ENABLED: "false"
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    ports:
      - 127.0.0.1:3000:3000

volumes:
  redis:
  store:
  prometheus:
