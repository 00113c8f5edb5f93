# Kafka, Redis and Tailrace's services on one machine. Ports are open to this machine only.
#
#   docker compose up --build --wait
#   docker compose run --rm -T ingest ingest - --wait < ratings.csv
#   docker compose exec aggregate tailrace query top-titles

x-tailrace: &tailrace
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  environment: &servers
    TAILRACE_KAFKA: kafka:19092
    TAILRACE_REDIS: redis://redis:6379
  depends_on:
    kafka: { condition: service_healthy }
    redis: { condition: service_healthy }

x-checked: &checked
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 30s

services:
  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    ports: ['127.0.0.1:9092:9092']
    volumes: ['kafka:/var/lib/kafka/data']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: HOST://:9092,CONTAINERS://:19092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,CONTAINERS://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTAINERS:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    healthcheck:
      <<: *checked
      test: /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092 --list

  redis:
    image: redis:7.4
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    ports: ['127.0.0.1:6379:6379']
    volumes: ['redis:/data']
    healthcheck:
      <<: *checked
      test: redis-cli ping | grep -q PONG

  # Publishes each line that is added to ratings.csv in the volume `incoming`.
  ingest:
    <<: *tailrace
    command: [ingest, ratings.csv, --follow]
    volumes: ['incoming:/data']
    healthcheck:
      <<: *checked
      test: tailrace lag

  aggregate:
    <<: *tailrace
    command: [up, --only, aggregate]
    healthcheck:
      <<: *checked
      test: tailrace lag --only aggregate --json | grep -Eq '"state":"(ok|catching up)"'

  lsh:
    <<: *tailrace
    command: [up, --only, lsh]
    healthcheck:
      <<: *checked
      test: tailrace lag --only lsh --json | grep -Eq '"state":"(ok|catching up)"'

  graph:
    <<: *tailrace
    command: [up, --only, graph]
    healthcheck:
      <<: *checked
      test: tailrace lag --only graph --json | grep -Eq '"state":"(ok|catching up)"'

  # Inside its container it listens on every address, which takes a token. Unless TAILRACE_TOKEN
  # gives one, it makes its own and keeps it: `docker compose exec api cat token`.
  api:
    <<: *tailrace
    entrypoint:
      - sh
      - -ec
      - |
        [ -s token ] || node -p 'crypto.randomUUID()' > token
        export TAILRACE_TOKEN="$${TAILRACE_TOKEN:-$$(cat token)}"
        exec tailrace "$$@"
      - sh
    command: [up, --only, api]
    environment:
      <<: *servers
      TAILRACE_HTTP_HOST: 0.0.0.0
      TAILRACE_HTTP_PORT: 7420
      TAILRACE_TOKEN: ${TAILRACE_TOKEN:-}
    ports: ['127.0.0.1:7420:7420']
    volumes: ['api:/data']
    healthcheck:
      <<: *checked
      test: >-
        node -e 'fetch(process.argv[1]).then(({ ok }) => process.exit(ok ? 0 : 1))'
        http://127.0.0.1:$$TAILRACE_HTTP_PORT/readyz

volumes:
  api:
  incoming:
  kafka:
  redis:
