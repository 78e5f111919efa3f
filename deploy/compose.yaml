# Parlor on SQLite, with Ollama beside it. Settings and API keys go in deploy/.env.
#   docker compose -f deploy/compose.yaml up -d
#   docker compose -f deploy/compose.yaml exec parlor parlor login
name: parlor
services:
  parlor:
    build: { context: .., dockerfile: deploy/Dockerfile }
    restart: unless-stopped
    # Replies under way have 20 s to finish.
    stop_grace_period: 30s
    ports: ["127.0.0.1:3000:3000"]
    env_file: [{ path: .env, required: false }]
    environment:
      # The rest of this file depends on these, so .env cannot change them.
      OLLAMA_HOST: http://ollama:11434
      HOST: 0.0.0.0
      PORT: 3000
      PARLOR_DATA_DIR: /data
    # The database, and the built-in engine with its models.
    volumes: ["data:/data"]
    depends_on: [ollama]
  ollama:
    image: ollama/ollama
    restart: unless-stopped
    environment:
      # A model stays loaded once it has been used.
      OLLAMA_KEEP_ALIVE: "-1"
    volumes: ["models:/root/.ollama"]
volumes:
  data:
  models:
