package main

import (
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/broker"
)

// service holds what broker, runner and sink share: logs, health and metrics.
type service struct {
	logFormat, address *string
	verbose            *bool
	registry           *prometheus.Registry
}

func serviceFlags(cmd *cobra.Command) *service {
	return &service{
		logFormat: choiceFlag(cmd, "log-format", "text", "how to write logs", "text", "json"),
		address:   cmd.Flags().String("metrics", "", "serve /healthz and /metrics at this address; on loopback unless it names a host"),
		verbose:   cmd.Flags().BoolP("verbose", "v", false, "log more"),
		registry:  prometheus.NewRegistry(),
	}
}

func (s *service) logger() *slog.Logger {
	options := &slog.HandlerOptions{}
	if *s.verbose {
		options.Level = slog.LevelDebug
	}
	if *s.logFormat == "json" {
		return slog.New(slog.NewJSONHandler(os.Stderr, options))
	}
	return slog.New(slog.NewTextHandler(os.Stderr, options))
}

// connect returns at once, and connects whenever the broker is there.
func (s *service) connect(flags *connection) (*nats.Conn, error) {
	log, complaint := s.logger(), make(chan string, 1)
	complaint <- ""
	complain := func(_ *nats.Conn, err error) { // once for each cause, not at each attempt
		last := <-complaint
		if err != nil && err.Error() != last {
			last = err.Error()
			log.Warn("no connection to the broker; trying again", "cause", last)
		}
		complaint <- last
	}
	connected := func(nc *nats.Conn) {
		<-complaint
		complaint <- ""
		log.Info("connected", "broker", nc.ConnectedAddr())
	}
	return flags.connect(nats.RetryOnFailedConnect(true), nats.ConnectHandler(connected), nats.ReconnectHandler(connected),
		nats.DisconnectErrHandler(complain), nats.ReconnectErrHandler(complain))
}

// counters publishes the three totals that counts returns, under the names that help describes.
func (s *service) counters(counts func() (int64, int64, int64), namesAndHelp [3][2]string) {
	for i, metric := range namesAndHelp {
		s.registry.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts{Name: metric[0], Help: metric[1]}, func() float64 {
			a, b, c := counts()
			return float64([...]int64{a, b, c}[i])
		}))
	}
}

// health returns what keeps a service from its work, and whether it is sound all the same.
type health func() (troubles []string, sound bool)

// whileConnected is the health of a client, which is unsound without its broker.
func whileConnected(nc *nats.Conn, own health) health {
	return func() ([]string, bool) {
		if !nc.IsConnected() {
			return []string{"no broker"}, false
		}
		return own()
	}
}

// monitor serves /healthz and /metrics, if an address was given.
func (s *service) monitor(check health) (stop func(), err error) {
	if *s.address == "" {
		return func() {}, nil
	}
	s.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(s.registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		troubles, sound := check()
		status := http.StatusServiceUnavailable
		if sound {
			status, troubles = http.StatusOK, append([]string{"ok"}, troubles...)
		}
		http.Error(w, strings.Join(troubles, "\n"), status) // as plain text, whatever the status
	})
	address, stop, err := serveHTTP(*s.address, mux)
	if err == nil {
		s.logger().Info("serving /healthz and /metrics", "address", address)
	}
	return stop, err
}

func serveHTTP(listen string, handler http.Handler) (address string, stop func(), err error) {
	host, port, _, err := broker.SplitListen(listen)
	if err != nil {
		return "", nil, err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
	if err != nil {
		return "", nil, fmt.Errorf("%w; choose another address", err)
	}
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }()
	return listener.Addr().String(), func() { _ = server.Close() }, nil
}
