# PostgreSQL and two silos. docs/operations.md explains it. There is no built-in password:
#   echo "REVISIONGRID_DB_PASSWORD=$(openssl rand -hex 24)" > .env
#   docker compose up --detach --wait
# It needs Docker Engine 26 and Compose 2.26 or later, for `subpath`.
name: revisiongrid

x-image: &image
  build: .
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-silo: &silo
  <<: *image
  # An evicted silo exits, and rejoins when it is started again.
  restart: unless-stopped
  stop_grace_period: 45s
  environment:
    REVISIONGRID_DATABASE: Host=database;Port=5432;Database=revisiongrid;Username=revisiongrid
    PGPASSWORD: ${REVISIONGRID_DB_PASSWORD:?Set REVISIONGRID_DB_PASSWORD in .env}
  volumes:
    # Only the silos' own folder, without the authority's key.
    - { type: volume, source: certificates, target: /certificates/silo, read_only: true, volume: { subpath: silo } }
  depends_on:
    database: { condition: service_healthy }
    certificates: { condition: service_completed_successfully }
  healthcheck:
    test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/readyz"]
    interval: 5s
    timeout: 5s
    start_period: 60s

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_DB: revisiongrid
      POSTGRES_USER: revisiongrid
      POSTGRES_PASSWORD: ${REVISIONGRID_DB_PASSWORD:?Set REVISIONGRID_DB_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, revisiongrid]
      interval: 2s
      start_period: 60s

  certificates:
    <<: *image
    command: certificates --out /certificates
    volumes: ["certificates:/certificates"]

  silo-1:
    <<: *silo
    command: >-
      serve --advertise silo-1 --silo-port 11111 --gateway-port 30000 --certificates /certificates/silo
      --urls http://0.0.0.0:8080 --metrics-url http://0.0.0.0:9464 --log-format json
    ports: ["127.0.0.1:5080:8080"]

  silo-2:
    <<: *silo
    command: >-
      serve --advertise silo-2 --silo-port 11111 --gateway-port 30000 --certificates /certificates/silo
      --urls http://0.0.0.0:8080 --metrics-url http://0.0.0.0:9464 --log-format json
    ports: ["127.0.0.1:5081:8080"]

volumes:
  database:
  certificates:
