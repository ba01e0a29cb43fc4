// Package lab runs the real pipeline inside a test: whole, or as a broker with the services that the test starts.
package lab

import (
	"context"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/link"
	"github.com/zealot-sim/zealot/internal/transport/broker"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/sinks"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// Parse reads a spec, as if from a file study.yaml.
func Parse(t testing.TB, spec string, overrides ...string) *config.Experiment {
	t.Helper()
	e, err := config.Parse([]byte(spec), "study.yaml", overrides...)
	testkit.Check(t, err)
	return e
}

// Run writes an experiment's dataset, and returns its folder.
func Run(t testing.TB, e *config.Experiment) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{}))
	return dir
}

// Open opens a dataset for as long as the test lasts.
func Open(t testing.TB, path string) *dataset.Dataset {
	t.Helper()
	d, err := dataset.Open(path)
	testkit.Check(t, err)
	t.Cleanup(d.Close)
	return d
}

// Verify checks that a dataset is intact, and is what its spec gives.
func Verify(t testing.TB, path string) {
	t.Helper()
	faults, err := Open(t, path).Verify(t.Context(), dataset.Checks{Resimulate: true})
	if err != nil || len(faults) > 0 {
		t.Errorf("%s: %v %+v", path, err, faults)
	}
}

// Starter returns a small experiment of that name.
func Starter(name string, overrides ...string) *config.Experiment {
	return testkit.Must(config.Load("starter", append([]string{"name=" + name, "runs=20"}, overrides...)...))
}

// Lab is a real broker on loopback, which ends with the test.
type Lab struct {
	Ctx  context.Context
	Conn *nats.Conn
	Root string // of its sinks

	t      *testing.T
	server *broker.Server
}

// New starts a broker, and lets the test run in parallel.
func New(t *testing.T) *Lab {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	t.Cleanup(cancel)
	l := &Lab{Ctx: ctx, Root: filepath.Join(t.TempDir(), "root"), t: t}
	l.server = testkit.Must(broker.Start(broker.Options{Listen: "127.0.0.1:0", Store: t.TempDir()}))
	t.Cleanup(l.server.Stop)
	l.Conn = l.Connect()
	return l
}

// Connect returns another connection.
func (l *Lab) Connect() *nats.Conn {
	nc := testkit.Must(l.server.Connect())
	l.t.Cleanup(nc.Close)
	return nc
}

// Dir returns the folder of the experiment with that name.
func (l *Lab) Dir(name string) string { return filepath.Join(l.Root, name) }

// Sink starts a sink on Root.
func (l *Lab) Sink(s *sinks.Sink) (stop func()) {
	s.Root = l.Root
	stop = testkit.Must(s.Start(l.Connect()))
	l.t.Cleanup(stop)
	return stop
}

// Runner starts a runner.
func (l *Lab) Runner(r *producer.Runner) (stop func()) { return l.serve(r, l.Connect()) }

// FarRunner starts a runner that is a round trip away from the broker.
func (l *Lab) FarRunner(r *producer.Runner, roundTrip time.Duration) (stop func()) {
	far := testkit.Must(link.Open(strings.TrimPrefix(l.server.URL(), "nats://")))
	l.t.Cleanup(far.Close)
	far.Delay(roundTrip)
	nc := testkit.Must(nats.Connect(far.Address()))
	l.t.Cleanup(nc.Close)
	return l.serve(r, nc)
}

func (l *Lab) serve(r *producer.Runner, nc *nats.Conn) (stop func()) {
	ctx, cancel := context.WithCancel(l.Ctx)
	var serving sync.WaitGroup
	serving.Go(func() { _ = r.Serve(ctx, nc) })
	stop = func() {
		cancel()
		serving.Wait()
	}
	l.t.Cleanup(stop)
	return stop
}

// Submit queues an experiment, and returns a function that waits for its end.
func (l *Lab) Submit(e *config.Experiment, o producer.Options) (wait func() error) {
	l.t.Helper()
	tracker := testkit.Must(producer.Track(l.Conn, e.Name))
	l.t.Cleanup(tracker.Close)
	submission, err := producer.Submit(l.Ctx, l.Conn, e, o)
	testkit.Check(l.t, err)
	return func() error { return tracker.Wait(l.Ctx, submission) }
}

// AwaitStatus waits until what the experiment is waiting for ends with the text.
func (l *Lab) AwaitStatus(name, waitingFor string) {
	l.t.Helper()
	testkit.Eventually(l.t, name+" waits for "+waitingFor, func() bool {
		states := testkit.Must(producer.Status(l.Ctx, l.Conn, name, 300*time.Millisecond))
		return strings.HasSuffix(states[0].WaitingFor, waitingFor)
	})
}
