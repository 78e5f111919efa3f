# Two instances behind nginx, with PostgreSQL and Redis.
# Put PARLOR_URL, PARLOR_SECRET, POSTGRES_PASSWORD and any other settings in deploy/.env, and fullchain.pem and
# privkey.pem in deploy/tls.
#   docker compose -f deploy/compose.cluster.yaml up -d
#   docker compose -f deploy/compose.cluster.yaml exec parlor-1 parlor login
name: parlor-cluster

x-parlor: &parlor
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  # Replies under way have 20 s to finish.
  stop_grace_period: 30s
  env_file: [{ path: .env, required: false }]
  environment:
    PARLOR_URL: ${PARLOR_URL:?the public address, such as https://chat.example.com}
    PARLOR_SECRET: ${PARLOR_SECRET:?make one with openssl rand -hex 32}
    DATABASE_URL: postgres://parlor:${POSTGRES_PASSWORD:?make one with openssl rand -hex 16}@postgres/parlor
    REDIS_URL: redis://redis:6379
    OLLAMA_HOST: ${OLLAMA_HOST:-off}
    # nginx and the volumes depend on these, so .env cannot change them.
    HOST: 0.0.0.0
    PORT: 3000
    PARLOR_DATA_DIR: /data
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_started }

services:
  # Each instance keeps its own built-in engine and models.
  parlor-1:
    <<: *parlor
    volumes: ["data-1:/data"]
  parlor-2:
    <<: *parlor
    volumes: ["data-2:/data"]
  postgres:
    # Debian's release is part of the tag, because text indexes depend on its C library.
    image: pgvector/pgvector:pg15-trixie
    # Building a vector index in parallel needs more shared memory than Docker's 64 MB.
    shm_size: 256mb
    restart: unless-stopped
    environment:
      POSTGRES_USER: parlor
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "parlor"]
      interval: 3s
      retries: 20
  redis:
    image: redis:7
    restart: unless-stopped
    # It holds nothing that must survive.
    command: ["redis-server", "--save", ""]
  nginx:
    image: nginx:stable
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro", "./tls:/etc/nginx/tls:ro"]
    depends_on: [parlor-1, parlor-2]
volumes:
  data-1:
  data-2:
  database:
