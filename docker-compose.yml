# NATS, Postgres, the HTTP server and any number of workers. It needs Compose 2.23.1
# or later, and two passwords of letters and digits in a file .env beside it:
#
#   (umask 077; printf 'NATS_PASSWORD=%s\nPOSTGRES_PASSWORD=%s\n' $(openssl rand -hex 16) $(openssl rand -hex 16) > .env)
#   docker compose up --detach --build --wait --scale worker=4
#
# The HTTP server needs a token too, and starts with its profile:
#
#   echo "HULLTOUR_API_TOKEN=$(openssl rand -hex 16)" >> .env
#   docker compose --profile http up --detach --build --wait
name: hulltour

services:
  nats:
    image: nats:2.15.3-alpine
    command: [nats-server, --config, /etc/nats/hulltour.conf]
    configs:
      - source: nats
        target: /etc/nats/hulltour.conf
    ports:
      - 127.0.0.1:${NATS_PORT:-4222}:4222
    volumes:
      - nats:/data
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]
      interval: 5s
      timeout: 5s
      start_period: 1m
    restart: unless-stopped

  postgres:
    image: postgres:17.6-alpine
    # Each worker takes up to four connections.
    command: [postgres, -c, fsync=on, -c, synchronous_commit=on, -c, max_connections=300, -c, jit=off]
    environment:
      POSTGRES_USER: hulltour
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in .env, as the top of docker-compose.yml shows}
      POSTGRES_DB: hulltour
    ports:
      - 127.0.0.1:${POSTGRES_PORT:-5432}:5432
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256m
    healthcheck:
      # Over TCP, which the server that sets up a new volume does not answer.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, hulltour, -d, hulltour]
      interval: 5s
      timeout: 5s
      start_period: 1m
    restart: unless-stopped

  worker:
    build: .
    environment:
      HULLTOUR_NATS_URL: nats://hulltour:${NATS_PASSWORD}@nats:4222
      HULLTOUR_DATABASE_URL: postgres://hulltour:${POSTGRES_PASSWORD}@postgres:5432/hulltour?sslmode=disable
      HULLTOUR_CONCURRENCY: ${HULLTOUR_CONCURRENCY:-}
      HULLTOUR_TIMEOUT: ${HULLTOUR_TIMEOUT:-}
      HULLTOUR_REPLAY_WINDOW: ${HULLTOUR_REPLAY_WINDOW:-}
      HULLTOUR_REPLAY_BYTES: ${HULLTOUR_REPLAY_BYTES:-}
      HULLTOUR_METRICS_ADDR: ":9090"
    depends_on:
      nats:
        condition: service_healthy
      postgres:
        condition: service_healthy
    healthcheck:
      test: [CMD, worker, --check]
      interval: 10s
      timeout: 10s
      start_period: 30s
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 30s
    restart: unless-stopped

  serve:
    build: .
    profiles: [http]
    command: [hulltour, serve, --addr, ":8080"]
    environment:
      HULLTOUR_NATS_URL: nats://hulltour:${NATS_PASSWORD}@nats:4222
      HULLTOUR_DATABASE_URL: postgres://hulltour:${POSTGRES_PASSWORD}@postgres:5432/hulltour?sslmode=disable
      # Without one the server refuses to start, and says so.
      HULLTOUR_API_TOKEN: ${HULLTOUR_API_TOKEN:-}
      HULLTOUR_TIMEOUT: ${HULLTOUR_TIMEOUT:-}
    ports:
      - 127.0.0.1:${HTTP_PORT:-8080}:8080
    depends_on:
      nats:
        condition: service_healthy
      postgres:
        condition: service_healthy
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/"]
      interval: 10s
      timeout: 10s
      start_period: 30s
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 30s
    restart: unless-stopped

configs:
  nats:
    content: |
      port: 4222
      http: "127.0.0.1:8222"
      authorization {
        user: hulltour
        password: "${NATS_PASSWORD:?put it in .env, as the top of docker-compose.yml shows}"
      }
      jetstream {
        store_dir: /data
        # No job is acknowledged before it is on disk.
        sync_interval: always
      }

volumes:
  nats:
  postgres:
