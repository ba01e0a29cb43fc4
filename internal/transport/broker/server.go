// Package broker starts the embedded nats-server, and connects to any.
package broker

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Options configure an embedded server.
type Options struct {
	Listen          string // host:port; port 0 picks a free one
	Store           string
	Memory          int64 // for streams; 0 means three quarters of the machine's
	Token           string
	User, Password  string
	TLSCert, TLSKey string
	Log             *slog.Logger
	// OnVisitor, which needs a Token, is called before each client from outside the process is let in.
	OnVisitor func()
}

// Server is a running JetStream server.
type Server struct {
	server  *server.Server
	options Options
	unlock  func()
}

// SplitListen splits an address to listen on, and reports whether only this machine can reach it. A bare port or
// ":port" means loopback.
func SplitListen(address string) (host string, port int, loopback bool, err error) {
	host, digits, err := net.SplitHostPort(address)
	if err != nil {
		host, digits = "", address
	}
	port, err = strconv.Atoi(digits)
	if err != nil || port < 0 || port > math.MaxUint16 {
		return "", 0, false, problem.New("%q is not an address to listen on; write it as in 127.0.0.1:4222", address)
	}
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	return host, port, net.ParseIP(host).IsLoopback(), nil
}

// Check refuses options that are malformed or that would open a broker to everyone.
func (o Options) Check() error {
	_, _, loopback, err := SplitListen(o.Listen)
	if err == nil && !loopback && o.Token == "" && (o.User == "" || o.Password == "") {
		return problem.New("listening on %s without authentication would let anyone on the network use the broker; "+
			"set NATS_TOKEN, or NATS_USER and NATS_PASSWORD, or listen on 127.0.0.1", o.Listen)
	}
	return err
}

// Start returns once the server takes connections.
func Start(o Options) (*Server, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	host, port, _, _ := SplitListen(o.Listen)
	if port == 0 {
		port = server.RANDOM_PORT
	}
	options := &server.Options{
		Host: host, Port: port, JetStream: true, StoreDir: o.Store, NoSigs: true, WriteDeadline: 2 * time.Second,
		JetStreamMaxMemory: o.Memory, Authorization: o.Token, Username: o.User, Password: o.Password,
	}
	if o.Token != "" {
		options.Username, options.Password = "", ""
	}
	if o.OnVisitor != nil {
		options.CustomClientAuthentication = door{o.Token, o.OnVisitor}
	}
	if o.TLSCert != "" {
		tls, err := server.GenTLSConfig(&server.TLSConfigOpts{CertFile: o.TLSCert, KeyFile: o.TLSKey})
		if err != nil {
			return nil, problem.New("%w; check the certificate and its key", err)
		}
		options.TLSConfig = tls
	}
	unlock, err := lockStore(o.Store)
	if err != nil {
		return nil, err
	}
	s, log := &Server{options: o, unlock: unlock}, &logger{Logger: o.Log, fatal: make(chan string, 1)}
	s.server, err = server.NewServer(options)
	if err != nil {
		unlock()
		return nil, err
	}
	s.server.SetLogger(log, false, false)
	s.server.Start()
	for s.server.Addr() == nil || !s.server.ReadyForConnections(time.Millisecond) {
		select {
		case cause := <-log.fatal:
			s.Stop()
			return nil, fmt.Errorf("the broker cannot start: %s; check that the address is free and %s has room", cause, o.Store)
		case <-time.After(time.Millisecond):
		}
	}
	return s, nil
}

// lockStore does what the server itself does not.
func lockStore(store string) (unlock func(), err error) {
	if err := disk.MakeDir(store); err != nil {
		return nil, err
	}
	root, err := disk.OpenRoot(store)
	if err != nil {
		return nil, err
	}
	lock, err := root.Lock(true)
	if errors.Is(err, disk.ErrLocked) {
		err = problem.New("another broker is using %s; stop it, or choose another --store", store)
	}
	if err != nil {
		_ = root.Close()
		return nil, err
	}
	return func() {
		lock.ReleaseAndTidy()
		_ = root.Close()
	}, nil
}

// URL returns the address for clients.
func (s *Server) URL() string { return s.server.ClientURL() }

// Clients returns the number of open connections.
func (s *Server) Clients() int { return s.server.NumClients() }

// Healthy reports whether JetStream is up.
func (s *Server) Healthy() bool { return s.server.Running() && s.server.JetStreamEnabled() }

// Client returns how to reach the server, as one that lives only as long as this process.
func (s *Server) Client() Client {
	return Client{URL: s.URL(), Token: s.options.Token, User: s.options.User, Password: s.options.Password, Embedded: true}
}

// Connect returns a connection inside this process, which spares the copies of TCP.
func (s *Server) Connect() (*nats.Conn, error) {
	return s.Client().Connect(nats.InProcessServer(s.server))
}

// Stop shuts the server down.
func (s *Server) Stop() {
	s.server.Shutdown()
	s.server.WaitForShutdown()
	s.unlock()
}

// StopWithin starts to stop the server, and waits no longer than patience. A frozen client holds a stop up for seconds,
// while the others go on getting what is left for them. The channel is closed once the server has stopped.
func (s *Server) StopWithin(patience time.Duration) <-chan struct{} {
	stopped := make(chan struct{})
	go func() {
		s.Stop()
		close(stopped)
	}()
	select {
	case <-stopped:
	case <-time.After(patience):
	}
	return stopped
}

// logger passes the server's messages to slog, and catches the cause of a failed start.
type logger struct {
	*slog.Logger
	fatal chan string
	once  sync.Once
}

func (l *logger) log(level func(*slog.Logger, string, ...any), format string, args []any) {
	if l.Logger != nil {
		level(l.Logger, fmt.Sprintf(format, args...))
	}
}

func (l *logger) Fatalf(format string, args ...any) {
	l.once.Do(func() { l.fatal <- fmt.Sprintf(format, args...) })
}
func (l *logger) Errorf(format string, args ...any)  { l.log((*slog.Logger).Error, format, args) }
func (l *logger) Warnf(format string, args ...any)   { l.log((*slog.Logger).Warn, format, args) }
func (l *logger) Noticef(format string, args ...any) { l.log((*slog.Logger).Debug, format, args) }
func (*logger) Debugf(string, ...any)                {}
func (*logger) Tracef(string, ...any)                {}
