package producer

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// State says how an experiment on the broker is doing.
type State struct {
	Name            string
	State           string // "running", "waiting", "failed" or "finished"
	Tasks, Done     int    // both are 0 while the server that holds its queue does not answer
	Runners, Sinks  int
	EventsPerSecond float64
	WaitingFor      string // for a failed experiment, the cause

	barred bool // all the runners or all the sinks lack a permission
}

// The states of an experiment that has not ended.
const (
	stateRunning = "running"
	stateWaiting = "waiting"
)

// Status reports on the named experiment or, with "", on all that are on the broker. It listens for a while, to count services and
// events. A named experiment that has left the broker is finished if a sink has its dataset.
func Status(ctx context.Context, nc *nats.Conn, name string, listen time.Duration) (states []State, err error) {
	ctx, done := wire.Guard(ctx, nc)
	defer func() { err = done(err) }()
	js := wire.JetStream(nc)
	names, domain, err := find(ctx, js, name)
	if err != nil {
		return nil, err
	}
	if name != "" {
		names = []wire.Name{wire.Name(name)}
	}
	states = make([]State, len(names))
	var group sync.WaitGroup
	for i, n := range names {
		group.Go(func() { states[i] = stateOf(ctx, js, wire.Call{Name: n, Domain: domain}, listen) })
	}
	group.Wait()
	states = slices.DeleteFunc(states, func(s State) bool { return s.State == "" })
	if name != "" && len(states) == 0 {
		return nil, problem.New("no experiment named %s is on the broker, and no sink has its finished dataset; "+
			"`zealot status` lists those that are there", name)
	}
	return states, context.Cause(ctx)
}

// find returns the experiments on the broker that have the name, or with "" all, and the domain of its JetStream.
func find(ctx context.Context, js jetstream.JetStream, name string) (names []wire.Name, domain string, err error) {
	if err := wire.Name(name).Check(); name != "" && err != nil {
		return nil, "", err
	}
	domain, err = wire.Check(ctx, js)
	if err != nil {
		return nil, "", err
	}
	names, err = wire.Names(ctx, js, wire.Name(cmp.Or(name, "*")))
	if err != nil {
		return nil, "", wire.Silent(err)
	}
	return names, domain, nil
}

// stateOf leaves State empty for an experiment that nobody knows.
func stateOf(ctx context.Context, js jetstream.JetStream, call wire.Call, listen time.Duration) State {
	r, queue, err := wire.LookupSoon(ctx, js, call.Name.TaskStream())
	s := State{Name: string(call.Name), State: stateWaiting, Tasks: r.Tasks}
	if errors.Is(err, wire.ErrGone) {
		return stateOfEnded(ctx, js, call, listen)
	} else if err != nil {
		s.WaitingFor = wire.Unreachable(call.Name, err).Error()
		return s
	}

	// The queue also gets the message to finish, and a task that is given back gets a new one.
	held := queue.CachedInfo().State
	queued := int(min(held.LastSeq, uint64(r.Tasks)+1))
	s.Done = min(max(queued-int(held.Msgs), 0), r.Tasks)
	switch {
	case r.Failure != "":
		s.State, s.WaitingFor = wire.Failed, r.Failure
	case queued <= r.Tasks:
		s.WaitingFor = "not all its tasks are queued; if no submit is at work, submit it again"
	default:
		s.judge(r, callRoll(ctx, js.Conn(), call, listen))
	}
	return s
}

func stateOfEnded(ctx context.Context, js jetstream.JetStream, call wire.Call, listen time.Duration) State {
	s := State{Name: string(call.Name)}
	r, _, err := wire.LookupSoon(ctx, js, call.Name.FrameStream())
	if err != nil && !errors.Is(err, wire.ErrGone) {
		s.State, s.WaitingFor = stateWaiting, wire.Unreachable(call.Name, err).Error()
		return s
	}
	if r.Retain {
		s.Tasks = r.Tasks
	} else {
		call.Gone = true
		for _, service := range callRoll(ctx, js.Conn(), call, listen).services {
			s.Tasks = max(s.Tasks, service.FinishedTasks)
		}
	}
	if s.Tasks > 0 {
		s.State, s.Done = wire.Finished, s.Tasks
	}
	return s
}
