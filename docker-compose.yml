# Set SOILWEB_DOMAIN and POSTGRES_PASSWORD in .env, then: docker compose up -d
name: soilweb

services:
  db:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: soilweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=soilweb"]
      interval: 5s
      retries: 20

  web:
    build: .
    restart: unless-stopped
    environment:
      DATABASE_URL: postgres://soilweb@db/soilweb
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      SOILWEB_HOSTS: ${SOILWEB_DOMAIN:?Set SOILWEB_DOMAIN in .env}
      SOILWEB_HTTPS: "1"
    volumes:
      - data:/data
    depends_on:
      db:
        condition: service_healthy

  caddy:
    image: caddy:2
    restart: unless-stopped
    ports:
      - "80:80"
      - "443:443"
    environment:
      SITE: ${SOILWEB_DOMAIN:?Set SOILWEB_DOMAIN in .env}
      UPSTREAMS: web:8000
    configs:
      - source: caddyfile
        target: /etc/caddy/Caddyfile
    volumes:
      - caddy:/data
    healthcheck:
      test: ["CMD", "wget", "-q", "-O", "/dev/null", "http://127.0.0.1:2019/config/"]
      interval: 15s
    depends_on:
      web:
        condition: service_healthy

configs:
  caddyfile:
    content: |
      {$$SITE} {
          encode gzip
          reverse_proxy {$$UPSTREAMS} {
              lb_policy round_robin
              lb_try_duration 10s
          }
      }

volumes:
  database:
  data:
  caddy:
