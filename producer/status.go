package producer

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/wire"
)

// State says how an experiment on the broker is doing.
type State struct {
	Name            string
	State           string // "running", "waiting", "failed", or "finished" while its frames are retained
	Tasks, Done     int
	Runners, Sinks  int
	EventsPerSecond float64
	WaitingFor      string // for a failed experiment, the cause
}

// Status reports on the named experiment or, with "", on all. It listens for a while, to count services and events.
func Status(ctx context.Context, nc *nats.Conn, name string, listen time.Duration) ([]State, error) {
	if name != "" && !wire.Name(name).Valid() {
		return nil, problem.New("%q is not the name of an experiment; `zealot status` lists them", name)
	}
	js, filter := wire.JetStream(nc), wire.Name(cmp.Or(name, "*"))
	queues, err1 := wire.List(ctx, js, filter.Subject("finish"))
	frames, err2 := wire.List(ctx, js, filter.Subject("frames", "events"))
	if err := cmp.Or(err1, err2); err != nil {
		return nil, fmt.Errorf("cannot use JetStream on the broker: %w; check that it is enabled", err)
	}
	states := make([]State, len(queues))
	var group sync.WaitGroup
	for i, info := range queues {
		r, _ := wire.RecordOf(info)
		states[i] = State{Name: string(r.Name), State: wire.Failed, Tasks: r.Tasks, WaitingFor: r.Failure}
		if states[i].Done = min(r.Tasks+1-int(info.State.Msgs), r.Tasks); r.Failure == "" {
			group.Go(func() { states[i].observe(ctx, nc, r, listen) })
		}
	}
	group.Wait()
	for _, info := range frames {
		if r, _ := wire.RecordOf(info); !slices.ContainsFunc(states, func(s State) bool { return s.Name == string(r.Name) }) {
			states = append(states, State{Name: string(r.Name), State: wire.Finished, Tasks: r.Tasks, Done: r.Tasks})
		}
	}
	if name != "" && len(states) == 0 {
		return nil, problem.New("no experiment named %s is on the broker; one that has finished leaves nothing there, so look in the sink's folder", name)
	}
	slices.SortFunc(states, func(a, b State) int { return strings.Compare(a.Name, b.Name) })
	return states, nil
}

func (s *State) observe(ctx context.Context, nc *nats.Conn, r wire.Record, listen time.Duration) {
	inbox, messages := nc.NewInbox(), make(chan *nats.Msg, 1<<14)
	for _, subject := range []string{inbox, r.Name.Subject("progress")} {
		if sub, err := nc.ChanSubscribe(subject, messages); err == nil {
			defer func() { _ = sub.Unsubscribe() }()
		}
	}
	_ = nc.PublishRequest(r.Name.Subject("services"), inbox, nil)
	var waiting []string
	otherEngine := 0
	for timeout := time.After(listen); timeout != nil; {
		var progress wire.Progress
		var service wire.Service
		select {
		case <-ctx.Done():
			return
		case <-timeout:
			timeout = nil
		case m := <-messages:
			_, _ = json.Unmarshal(m.Data, &progress), json.Unmarshal(m.Data, &service)
			s.EventsPerSecond += float64(progress.New) / max(listen.Seconds(), 1e-3)
		}
		switch {
		case service.Sinks == r.Sinks:
			s.Sinks++
		case service.Engine == r.Engine:
			s.Runners++
		case service.Engine != 0:
			otherEngine = service.Engine
		}
		if service.Trouble != "" && !slices.Contains(waiting, service.Trouble) {
			waiting = append(waiting, service.Trouble)
		}
	}
	if s.Runners == 0 && otherEngine != 0 {
		waiting = append(waiting, fmt.Sprintf("no runner of engine version %d (one has version %d)", r.Engine, otherEngine))
	} else if s.Runners == 0 {
		waiting = append(waiting, "no runner")
	}
	if s.Sinks == 0 {
		waiting = append(waiting, "no sink")
	}
	if s.State, s.WaitingFor = "running", strings.Join(waiting, "; "); waiting != nil {
		s.State = "waiting"
	}
}

// Tracker adds up an experiment's progress from the moment it is made.
type Tracker struct {
	mutex         sync.Mutex
	tasks         map[int]wire.Progress
	runs, skipped int
	events        int64
	end           chan wire.End
}

// Track starts to follow the named experiment. Call it before Submit, so that nothing is missed.
func Track(nc *nats.Conn, name string) (*Tracker, error) {
	t := &Tracker{tasks: map[int]wire.Progress{}, end: make(chan wire.End, 1)}
	_, err := nc.Subscribe(wire.Name(name).Subject("progress"), func(m *nats.Msg) {
		var p wire.Progress
		if json.Unmarshal(m.Data, &p) != nil {
			return
		}
		t.mutex.Lock()
		defer t.mutex.Unlock()
		known := t.tasks[p.Task] // a second attempt counts only where it passes the first
		p.Runs, p.Events = max(p.Runs, known.Runs), max(p.Events, known.Events)
		t.tasks[p.Task], t.runs, t.events = p, t.runs+p.Runs-known.Runs, t.events+p.Events-known.Events
		if p.Skipped {
			t.skipped += p.Runs - known.Runs
		}
	})
	if err != nil {
		return nil, err
	}
	_, err = nc.Subscribe(wire.Name(name).Subject("live", "end"), func(m *nats.Msg) {
		if end := (wire.End{}); json.Unmarshal(m.Data, &end) == nil && len(t.end) == 0 {
			t.end <- end
		}
	})
	return t, err
}

// Counts returns the runs that are complete, how many of those were found in the folder, and the events published.
func (t *Tracker) Counts() (runs, found int, events int64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.runs, t.skipped, t.events
}

// Wait returns nil once the dataset is finished and the broker is cleared, and an error if it ends in any other way.
// It waits through any outage of the broker.
func (t *Tracker) Wait(ctx context.Context, s *Submission) error {
	var end wire.End
	for pause, unsure := time.Second, 0; ; {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case end = <-t.end:
			pause = 5 * time.Millisecond
		case <-time.After(pause):
		}
		r, _, err := wire.Lookup(ctx, s.js, s.record.Name.TaskStream())
		switch gone := errors.Is(err, wire.ErrGone) || (err == nil && r.ID != s.record.ID); {
		case end.State == wire.Cancelled:
			return fmt.Errorf("%s was cancelled; submit it again to go on", s.record.Name)
		case r.Failure != "" && !gone:
			return fmt.Errorf("%s failed: %s", s.record.Name, r.Failure)
		case gone && end.State == wire.Finished:
			return nil
		case gone:
			reply, err := wire.Ask(ctx, s.js.Conn(), s.record, wire.Request{Op: wire.OpDone}, wire.AckWait)
			if err == nil && reply.Whole {
				return nil
			} else if unsure++; unsure > 5 {
				return fmt.Errorf("%s has left the broker, and no sink has its finished dataset; submit it again to go on", s.record.Name)
			}
		}
	}
}
