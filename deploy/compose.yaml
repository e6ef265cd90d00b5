# Bufferwise with PostgreSQL, from a clone on Linux. Untested: no Docker engine was at hand. See docs/install.md.
name: bufferwise

services:
  bufferwise:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    # An exporter is known by the source address of its datagrams, which a published UDP port may rewrite.
    network_mode: host
    environment:
      DATABASE_URL: postgres://bufferwise:${POSTGRES_PASSWORD:?make one with openssl rand -hex 24}@127.0.0.1:${POSTGRES_PORT:-5432}/bufferwise
      BUFFERWISE_SECRET_KEY: ${BUFFERWISE_SECRET_KEY:?make one with openssl rand -hex 32}
      BUFFERWISE_HOST: ${BUFFERWISE_HOST:-127.0.0.1}
      BUFFERWISE_PORT: ${BUFFERWISE_PORT:-3000}
      BUFFERWISE_PUBLIC_URL: ${BUFFERWISE_PUBLIC_URL:-}
      BUFFERWISE_FLOW_PORT: ${BUFFERWISE_FLOW_PORT:-2055}
    volumes:
      - data:/var/lib/bufferwise
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped
    init: true
    stop_grace_period: 20s
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: bufferwise
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 24}
    ports:
      - "127.0.0.1:${POSTGRES_PORT:-5432}:5432"
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, since the server that sets up a new database answers on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, bufferwise]
      interval: 5s
      retries: 12
    restart: unless-stopped

volumes:
  data:
  postgres:
