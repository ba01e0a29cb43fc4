FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN go build -trimpath -o /zealot ./cmd/zealot

# DuckDB is linked in, and needs the C++ runtime. curl serves the health checks.
FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates curl libstdc++6 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 zealot && install -d -o zealot -g zealot /data /results
COPY --from=build /zealot /usr/local/bin/zealot
USER 10001:10001
WORKDIR /results
ENTRYPOINT ["zealot"]
