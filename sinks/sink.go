// Package sinks holds the consumers of the stream. Sink stores it as a dataset.
package sinks

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/singleflight"

	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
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
	flights               singleflight.Group
	open, troubles        sync.Map // by wire.Name: *target, and a string
	parts, rows, refusals atomic.Int64
	wrap                  func(disk.FS) disk.FS // for tests
}

// Counts returns the parts and rows stored, and the requests that failed, so far.
func (s *Sink) Counts() (parts, rows, failures int64) {
	return s.parts.Load(), s.rows.Load(), s.refusals.Load()
}

// Start begins to answer requests. The function that it returns stops that, and waits for those under way.
func (s *Sink) Start(nc *nats.Conn) (stop func(), err error) {
	s.js, s.Log = wire.JetStream(nc), cmp.Or(s.Log, slog.New(slog.DiscardHandler))
	s.slots, s.group = make(chan struct{}, cmp.Or(s.Workers, 2*runtime.GOMAXPROCS(0))), wire.SharedSinks
	served := wire.Name("*")
	if s.Claim != nil {
		served, s.group = s.Claim.name, s.Claim.Group()
	}
	ctx, cancel := context.WithCancel(context.Background())
	var working sync.RWMutex
	requests, err1 := nc.QueueSubscribe(served.Subject("sink", s.group), "sinks", func(m *nats.Msg) {
		if working.TryRLock() {
			go func() {
				defer working.RUnlock()
				reply, _, _ := s.flights.Do(m.Subject+string(m.Data), func() (any, error) { return s.answer(ctx, m), nil })
				_ = m.Respond(wire.Encode(reply)) // if it is lost, the runner asks again
			}()
		}
	})
	roll, err2 := nc.Subscribe(served.Subject("services"), func(m *nats.Msg) {
		service := wire.Service{Sinks: s.group}
		if trouble, ok := s.troubles.Load(wire.NameIn(m.Subject)); ok {
			service.Trouble = trouble.(string)
		}
		_ = m.Respond(wire.Encode(service))
	})
	stop = func() {
		_, _ = requests.Unsubscribe(), roll.Unsubscribe()
		defer time.AfterFunc(3*time.Second, cancel).Stop()
		working.Lock()
		cancel()
	}
	if err := cmp.Or(err1, err2); err != nil {
		stop()
		return nil, err
	}
	_ = nc.FlushTimeout(time.Second) // so that requests find it at once; without a broker, it subscribes on connecting
	return stop, nil
}

func refuse(format string, args ...any) error {
	return &wire.Failure{Kind: wire.Refused, Message: fmt.Sprintf(format, args...)}
}

func (s *Sink) answer(ctx context.Context, m *nats.Msg) (reply wire.Reply) {
	name, request := wire.NameIn(m.Subject), wire.Request{}
	err := refuse("malformed request")
	if name.Valid() && json.Unmarshal(m.Data, &request) == nil && len(request.Digest) == 64 {
		s.slots <- struct{}{}
		reply, err = s.handle(ctx, name, request)
		<-s.slots
	}
	if err == nil {
		if request.Op == wire.OpSeal || request.Op == wire.OpFinish {
			s.troubles.Delete(name)
		}
		return reply
	}
	s.refusals.Add(1)
	s.Log.Warn("request failed", "experiment", name, "op", request.Op, "cause", err)
	failure, known := errors.AsType[*wire.Failure](err)
	if known {
		return wire.Reply{Failure: failure}
	}
	if problem.Is(err) {
		return wire.Reply{Failure: &wire.Failure{Kind: wire.Refused, Message: fmt.Sprintf("the sink refuses its folder for %s: %v", name, err)}}
	}
	failure = &wire.Failure{Kind: wire.Passing, Message: err.Error()}
	if errors.As(err, new(*fs.PathError)) || errors.As(err, new(*os.LinkError)) || disk.IsFull(err) || errors.Is(err, disk.ErrLocked) {
		if failure.Message = "the sink cannot write: " + err.Error(); disk.IsFull(err) {
			failure.Message = "the sink's disk is full"
		}
		s.troubles.Store(name, failure.Message)
		s.open.Delete(name) // the folder may be gone
		if s.OnError != nil {
			s.OnError(err)
		}
	}
	return wire.Reply{Failure: failure}
}

func (s *Sink) handle(ctx context.Context, name wire.Name, r wire.Request) (reply wire.Reply, err error) {
	dir := s.dir(name)
	if r.Op == wire.OpDone || r.Op == wire.OpFinish {
		// The object store may be gone by now, so this is answered from the folder alone where it can be.
		manifest, err := folder.Inspect(disk.Dir(dir), r.Digest)
		if errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
		if manifest != nil {
			s.open.Delete(name)
			return wire.Reply{Whole: true, Events: manifest.Tables[table.Events.Name].Rows}, disk.Dir(dir).Sync(".")
		} else if err != nil || r.Op == wire.OpDone {
			return reply, err
		}
	}
	t, err := s.target(ctx, name, r)
	if err != nil {
		return reply, err
	}
	unlock, err := s.lock(dir)
	if err != nil {
		return reply, err
	}
	defer unlock()
	switch r.Op {
	case wire.OpOpen:
	case wire.OpCheck:
		closing := format.Part{Table: table.Named(r.Table), Partition: r.Partition, Task: r.Task, Number: format.Last}
		if !closing.Valid() {
			return reply, refuse("malformed request: it names no task's file")
		}
		reply.Whole = t.Finished() || t.Whole(closing)
	case wire.OpSeal:
		err = s.seal(ctx, name, t, r)
	case wire.OpFinish:
		var manifest *format.Manifest
		if manifest, reply.Missing, err = t.Finish(string(name), t.plan); manifest != nil && err == nil {
			reply.Whole, reply.Events = true, manifest.Tables[table.Events.Name].Rows
			s.open.Delete(name)
			s.Log.Info("finished a dataset", "experiment", name, "events", reply.Events)
		}
	default:
		err = refuse("malformed request: unknown op")
	}
	return reply, err
}
