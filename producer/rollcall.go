package producer

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// roll is what was heard of an experiment for a while.
type roll struct {
	services        []wire.Service
	eventsPerSecond float64
}

func callRoll(ctx context.Context, nc *nats.Conn, call wire.Call, listen time.Duration) (heard roll) {
	inbox, messages := nc.NewInbox(), make(chan *nats.Msg, 1<<14)
	for _, subject := range []string{inbox, call.Name.Subject("progress")} {
		if sub, err := nc.ChanSubscribe(subject, messages); err == nil {
			defer func() { _ = sub.Unsubscribe() }()
		}
	}
	_ = nc.PublishRequest(call.Name.Subject("services"), inbox, wire.Encode(call))
	for timeout := time.After(listen); ; {
		var progress wire.Progress
		var service wire.Service
		select {
		case <-ctx.Done():
			return heard
		case <-timeout:
			return heard
		case m := <-messages:
			if m.Subject == inbox && json.Unmarshal(m.Data, &service) == nil {
				heard.services = append(heard.services, service)
			} else if json.Unmarshal(m.Data, &progress) == nil {
				heard.eventsPerSecond += float64(progress.New) / max(listen.Seconds(), 1e-3)
			}
		}
	}
}

// judge says from the services' answers whether the experiment moves, and what holds it up.
func (s *State) judge(r wire.Record, heard roll) {
	var runners, sinks []wire.Trouble
	noRunner := "no runner"
	for _, service := range heard.services {
		switch {
		case service.Sinks == r.Sinks:
			sinks = append(sinks, service.Trouble)
		case service.Engine == 0: // another group's sink
		case lacks(service, r) == "":
			runners = append(runners, service.Trouble)
		default:
			noRunner = "no runner of " + lacks(service, r)
		}
	}
	s.Runners, s.Sinks, s.EventsPerSecond = len(runners), len(sinks), heard.eventsPerSecond

	ofRunners, runnersWork := causes(runners, noRunner)
	ofSinks, sinksWork := causes(sinks, errNoSink.Error())
	ofRunners = slices.DeleteFunc(ofRunners, func(cause string) bool { return slices.Contains(ofSinks, cause) })
	s.WaitingFor = strings.Join(append(ofRunners, ofSinks...), "; ")
	if runnersWork && sinksWork {
		s.State = stateRunning
	}
	s.barred = allBarred(runners) || allBarred(sinks)
}

// causes returns the troubles of one kind of service, and whether any of them works. While one does, the others' waits do not count.
func causes(troubles []wire.Trouble, none string) (texts []string, anyWorks bool) {
	if len(troubles) == 0 {
		return []string{none}, false
	}
	anyWorks = slices.Contains(troubles, wire.Trouble{})
	for _, t := range troubles {
		if t.Cause != "" && (!anyWorks || t.Severity != wire.Waiting) {
			texts = append(texts, t.Cause)
		}
	}
	slices.Sort(texts)
	return slices.Compact(texts), anyWorks
}

func allBarred(troubles []wire.Trouble) bool {
	return len(troubles) > 0 && !slices.ContainsFunc(troubles, func(t wire.Trouble) bool { return t.Severity != wire.Barred })
}
