// Package sinks holds the consumers of the stream. Sink stores it as a dataset.
package sinks

import (
	"cmp"
	"context"
	"encoding/json"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"
	"golang.org/x/sync/singleflight"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// Sink answers the runners' requests: it turns sealed parts into files. It keeps nothing that it cannot find again.
type Sink struct {
	Root    string // each experiment is written to Root/NAME, unless Claim is set
	Claim   *Claim // the one folder to write
	Workers int    // parts written at once; 0 means two for each core, as half wait for the disk
	Log     *slog.Logger
	// OnError, if set, is told of each failure to write, such as a full disk. The runner asks again.
	OnError func(error)

	js                    jetstream.JetStream
	group                 string
	slots                 chan struct{}
	held                  *semaphore.Weighted // see mostHeld
	throttle              *throttle
	monitor               wire.Monitor
	flights               singleflight.Group
	open                  sync.Map // by wire.Name: its *target
	parts, rows, refusals atomic.Int64
	wrap                  func(store.Store) store.Store // for tests
}

// Counts returns the parts and rows stored, and the requests that failed, so far.
func (s *Sink) Counts() (parts, rows, failures int64) {
	return s.parts.Load(), s.rows.Load(), s.refusals.Load()
}

// Health returns what keeps experiments from moving on this sink, and whether it is sound.
func (s *Sink) Health() (troubles []string, sound bool) { return s.monitor.Health() }

// Start begins to answer requests. The function that it returns stops that, waits for those under way, and may be called
// more than once.
func (s *Sink) Start(nc *nats.Conn) (stop func(), err error) {
	s.js = wire.JetStream(nc)
	s.Log = cmp.Or(s.Log, slog.New(slog.DiscardHandler))
	s.slots = make(chan struct{}, cmp.Or(s.Workers, 2*runtime.GOMAXPROCS(0)))
	s.held, s.throttle = semaphore.NewWeighted(mostHeld), newThrottle()
	s.group = wire.SharedSinks
	served := wire.Name("*")
	if s.Claim != nil {
		s.group = s.Claim.Group()
		served = s.Claim.name
	}

	ctx, cancel := context.WithCancel(context.Background())
	monitored := s.monitor.Start(ctx, s.js, s.Log)
	roll, noRoll := nc.Subscribe(served.Subject("services"), s.answerRollCall)
	var working sync.RWMutex // each request holds it for reading; stop takes it for good
	requests, err := nc.QueueSubscribe(served.Subject("sink", s.group), "sinks", func(m *nats.Msg) {
		if !working.TryRLock() {
			return
		}
		go func() {
			defer working.RUnlock()
			reply, _, _ := s.flights.Do(m.Subject+string(m.Data), func() (any, error) { return s.answer(ctx, m), nil })
			_ = m.Respond(encodeWithin(nc.MaxPayload(), reply.(wire.Reply))) // if it is lost, the runner asks again
		}()
	})
	stop = sync.OnceFunc(func() {
		_ = requests.Unsubscribe()
		_ = roll.Unsubscribe()
		impatience := time.AfterFunc(3*time.Second, cancel)
		working.Lock()
		impatience.Stop()
		cancel()
		<-monitored
	})
	if err := cmp.Or(noRoll, err); err != nil {
		stop()
		return nil, err
	}
	_ = nc.FlushTimeout(time.Second) // so that requests find it at once; without a broker, it subscribes on connecting
	return stop, nil
}

// aboutFolder is the trouble of a sink that cannot write.
const aboutFolder = "folder"

// takeWorker waits for one of the sink's workers.
func (s *Sink) takeWorker() (release func()) {
	s.slots <- struct{}{}
	return func() { <-s.slots }
}

func (s *Sink) answerRollCall(m *nats.Msg) {
	name, call := wire.NameIn(m.Subject), wire.Call{}
	service := wire.Service{Sinks: s.group}
	if json.Unmarshal(m.Data, &call) == nil && call.Gone && name.Valid() {
		state, _ := format.StateOf(s.view(name)) // a folder that cannot be read is not known to be finished
		service.FinishedTasks = state.FinishedTasks()
	}
	s.monitor.Hear(name, m.Data)
	service.Trouble = s.monitor.Worst(name)
	_ = m.Respond(wire.Encode(service))
}
