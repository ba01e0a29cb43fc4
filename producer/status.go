package producer

import (
	"cmp"
	"context"
	"encoding/json"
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
	if err := wire.Name(name).Check(); name != "" && err != nil {
		return nil, err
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
		states[i].Done = min(r.Tasks+1-int(info.State.Msgs), r.Tasks) // the queue also holds the message to finish
		if r.Failure == "" {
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
	lacking := ""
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
		case service.Engine == 0: // no runner sent this
		case lacks(service, r) == "":
			s.Runners++
		default:
			lacking = lacks(service, r)
		}
		if service.Trouble != "" && !slices.Contains(waiting, service.Trouble) {
			waiting = append(waiting, service.Trouble)
		}
	}
	if s.Runners == 0 && lacking != "" {
		waiting = append(waiting, "no runner of "+lacking)
	} else if s.Runners == 0 {
		waiting = append(waiting, "no runner")
	}
	if s.Sinks == 0 {
		waiting = append(waiting, "no sink")
	}
	s.State = "running"
	s.WaitingFor = strings.Join(waiting, "; ")
	if waiting != nil {
		s.State = "waiting"
	}
}
