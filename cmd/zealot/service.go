package main

import (
	"log/slog"
	"net/http"
	"os"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/spf13/cobra"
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
	log := &connectionLog{log: s.logger()}
	return flags.connect(nats.RetryOnFailedConnect(true), nats.ConnectHandler(log.connected), nats.ReconnectHandler(log.connected),
		nats.DisconnectErrHandler(log.failed), nats.ReconnectErrHandler(log.failed))
}

// connectionLog tells of an outage once for each cause, and not at each attempt to connect.
type connectionLog struct {
	log   *slog.Logger
	mutex sync.Mutex
	cause string // the last that was told
}

func (c *connectionLog) failed(_ *nats.Conn, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if err != nil && err.Error() != c.cause {
		c.cause = err.Error()
		c.log.Warn("no connection to the broker; trying again", "cause", c.cause)
	}
}

func (c *connectionLog) connected(nc *nats.Conn) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.cause = ""
	c.log.Info("connected", "broker", nc.ConnectedAddr())
}

// counter names a total among the metrics.
type counter struct{ name, help string }

// publish adds the three totals that counts returns to the metrics.
func (s *service) publish(counts func() (int64, int64, int64), first, second, third counter) {
	for i, c := range []counter{first, second, third} {
		total := func() float64 {
			var totals [3]int64
			totals[0], totals[1], totals[2] = counts()
			return float64(totals[i])
		}
		s.registry.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts{Name: c.name, Help: c.help}, total))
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
