# A broker, runners, sinks, and one submission of the paper's experiment. See docs/cluster.md.
name: zealot

x-zealot: &zealot
  build: .
  user: "10001:10001"
  environment:
    NATS_URL: nats://nats:4222
  depends_on:
    nats: {condition: service_healthy}

x-service: &service
  <<: *zealot
  restart: unless-stopped
  healthcheck:
    test: [CMD, curl, -fsS, "http://127.0.0.1:9100/healthz"]
    interval: 10s

services:
  # A new volume belongs to root, and the NATS image has no user of its own. Mounting the volume here first gives it
  # the owner of /data in Zealot's image.
  volumes:
    build: .
    user: "10001:10001"
    command: [--version]
    volumes: ["broker:/data"]

  nats:
    image: nats:2-alpine
    user: "10001:10001"
    command: [--jetstream, --store_dir, /data, --addr, 0.0.0.0, --port, "4222", --http_port, "8222"]
    restart: unless-stopped
    ports: ["127.0.0.1:4222:4222"]
    volumes: ["broker:/data"]
    depends_on:
      volumes: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]
      interval: 2s
      retries: 15

  runner:
    <<: *service
    command: [runner, --metrics, "127.0.0.1:9100"]

  sink:
    <<: *service
    command: [sink, -o, /results, --metrics, "127.0.0.1:9100"]
    volumes: ["results:/results"]

  submit:
    <<: *zealot
    command: [submit, paper, --wait]

volumes:
  broker:
  results:
