# Curbside on Kafka and PostgreSQL. Start it with `make up`, which also makes up the password.
name: curbside

x-environment: &environment
  CURBSIDE_LOG: kafka://kafka:19092/curbside
  CURBSIDE_HOST: 0.0.0.0  # inside the container; the ports below reach the host's loopback alone
  CURBSIDE_OPS_PORT: "9100"

x-database: &database
  CURBSIDE_DATABASE: postgresql://curbside@postgres:5432/curbside
  PGPASSWORD: ${POSTGRES_PASSWORD:?run make up, or set POSTGRES_PASSWORD}

x-service: &service
  build:
    context: ..
    dockerfile: infra/Dockerfile
  environment: *environment
  depends_on:
    kafka:
      condition: service_healthy
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:9100/readyz')"]
    interval: 5s
    timeout: 3s
    retries: 3
    start_period: 60s
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  kafka:
    image: apache/kafka:4.1.1
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 10s
      timeout: 15s
      retries: 6
      start_period: 30s
    restart: unless-stopped

  postgres:
    image: postgres:17
    user: postgres
    environment:
      POSTGRES_USER: curbside
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run make up, or set POSTGRES_PASSWORD}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, curbside]
      interval: 5s
      timeout: 3s
      retries: 12
    restart: unless-stopped

  gateway:
    <<: *service
    command: [serve, gateway]
    environment:
      <<: [*environment, *database]
      CURBSIDE_CONFIG: /etc/curbside/exchange.toml
      CURBSIDE_CREDENTIALS: /var/lib/curbside/credentials.toml
      CURBSIDE_PORT: "8000"
      CURBSIDE_FIX_PORT: "9878"
      CURBSIDE_START_AT: ${START_AT:-}
      CURBSIDE_SPEED: ${SPEED:-1}
    ports: ["127.0.0.1:8000:8000", "127.0.0.1:9878:9878"]
    volumes:
      - ./exchange.toml:/etc/curbside/exchange.toml:ro
      - credentials:/var/lib/curbside

  scheduler:
    <<: *service
    command: [serve, scheduler]

  halts:
    <<: *service
    command: [serve, halts]

  matcher-0:
    <<: *service
    command: [serve, matcher, --unit, "0"]

  matcher-1:
    <<: *service
    command: [serve, matcher, --unit, "1"]

  publisher:
    <<: *service
    command: [serve, publisher]

  history:
    <<: *service
    command: [serve, history]
    environment:
      <<: [*environment, *database]

  members:
    <<: *service
    profiles: [members]
    command: [members]
    environment:
      CURBSIDE_GATEWAY: http://gateway:8000
      CURBSIDE_CREDENTIALS: /var/lib/curbside/credentials.toml
    volumes: ["credentials:/var/lib/curbside:ro"]
    depends_on:
      gateway:
        condition: service_healthy
    # They have no health port, and `up --wait` fails on a check that is disabled.
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://gateway:9100/readyz')"]
      interval: 5s
      timeout: 3s

volumes:
  kafka:
  postgres:
  credentials:
