package wire

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// Severity says what it takes to end a trouble.
type Severity int

// The severities.
const (
	Waiting Severity = iota // the service is sound, and waits for another or for its own work
	Faulty                  // something is wrong with the service or its broker, and it goes on once that is mended
	Barred                  // it lacks a permission, and must be started again
)

// Trouble is what keeps a service from moving an experiment.
type Trouble struct {
	Cause    string   `json:"trouble,omitempty"`
	Severity Severity `json:"severity,omitempty"`
}

// TroubleOf returns no trouble for a nil error.
func TroubleOf(severity Severity, err error) Trouble {
	if err == nil {
		return Trouble{}
	}
	return Trouble{Cause: err.Error(), Severity: severity}
}

// topic is where a trouble is kept. An empty name stands for every experiment.
type topic struct {
	name  Name
	about string
}

// The topics of Monitor's own.
const (
	aboutBroker     = "broker"
	aboutPermission = "permission"
	aboutReplies    = "replies"
	aboutDomain     = "domain"
)

// fleeting is how long a trouble is kept whose end a service cannot see.
const fleeting = 30 * time.Second

type note struct {
	Trouble
	expires time.Time // never, if zero
}

// Monitor watches a service's connection and keeps its troubles, for the log, `zealot status` and /healthz alike.
type Monitor struct {
	mutex     sync.Mutex
	log       *slog.Logger
	notes     map[topic]note
	domain    *string // nil until the broker has said
	roundTrip atomic.Int64
}

// Note sets the experiment's trouble with one thing, and logs it if it is new. The zero Trouble ends it.
func (m *Monitor) Note(n Name, about string, t Trouble) { m.note(topic{n, about}, note{Trouble: t}) }

func (m *Monitor) note(at topic, n note) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if n.Cause == "" {
		delete(m.notes, at)
		return
	}
	if m.notes[at].Trouble != n.Trouble {
		log := m.log
		if at.name != "" {
			log = log.With("experiment", at.name)
		}
		if n.Severity == Waiting {
			log.Info("waiting", "cause", n.Cause)
		} else {
			log.Warn("cannot work", "cause", n.Cause)
		}
	}
	m.notes[at] = n
}

// NoteForAWhile is Note for a trouble that comes again and again for as long as it lasts.
func (m *Monitor) NoteForAWhile(n Name, about string, t Trouble) {
	m.note(topic{n, about}, note{Trouble: t, expires: time.Now().Add(fleeting)})
}

// Forget drops the troubles of an experiment that has ended.
func (m *Monitor) Forget(n Name) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	maps.DeleteFunc(m.notes, func(at topic, _ note) bool { return at.name == n && at.about != aboutDomain })
}

// current returns the notes, the gravest first.
func (m *Monitor) current() (topics []topic, notes map[topic]note) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	maps.DeleteFunc(m.notes, func(_ topic, n note) bool { return !n.expires.IsZero() && time.Now().After(n.expires) })
	notes = maps.Clone(m.notes)
	return slices.SortedFunc(maps.Keys(notes), func(a, b topic) int {
		return cmp.Or(cmp.Compare(notes[b].Severity, notes[a].Severity), cmp.Compare(a.name, b.name), cmp.Compare(a.about, b.about))
	}), notes
}

// Worst returns the gravest trouble that bears on the experiment. With an empty name, that is one that bears on all.
func (m *Monitor) Worst(n Name) Trouble {
	topics, notes := m.current()
	for _, at := range topics {
		if at.name == n || at.name == "" {
			return notes[at].Trouble
		}
	}
	return Trouble{}
}

// Barred reports whether the service lacks a permission.
func (m *Monitor) Barred() bool { return m.Worst("").Severity == Barred }

// Health returns every trouble as a line, and whether the service is sound.
func (m *Monitor) Health() (troubles []string, sound bool) {
	topics, notes := m.current()
	for _, at := range topics {
		troubles = append(troubles, strings.TrimPrefix(string(at.name)+": "+notes[at].Cause, ": "))
	}
	return troubles, len(topics) == 0 || notes[topics[0]].Severity == Waiting
}

// RoundTrip returns the shortest time that the broker has taken to answer since the connection was made, or 0 before that.
func (m *Monitor) RoundTrip() time.Duration { return time.Duration(m.roundTrip.Load()) }

// Hear reads a Call, and notes it if the experiment lies in a JetStream that this service does not use.
func (m *Monitor) Hear(n Name, message []byte) {
	var call Call
	m.mutex.Lock()
	own := m.domain
	m.mutex.Unlock()
	if json.Unmarshal(message, &call) != nil || call.Gone || own == nil {
		return
	}
	var err error
	if call.Domain != *own {
		err = fmt.Errorf("a service uses the JetStream domain %q, and the experiment lies in %q; start the service with --js-domain %[2]q",
			*own, call.Domain)
	}
	m.NoteForAWhile(n, aboutDomain, TroubleOf(Faulty, err))
}

// Start comes before every other method but Health. It watches until ctx ends or the connection is closed, and then the channel
// gives nil or that cause.
func (m *Monitor) Start(ctx context.Context, js jetstream.JetStream, log *slog.Logger) <-chan error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.log, m.notes = log, map[topic]note{}
	ended := make(chan error, 1)
	go func() {
		ctx, cancel := context.WithCancel(ctx)
		var checking sync.WaitGroup
		checking.Go(func() { m.checkBroker(ctx, js) })
		err := m.watchConnection(ctx, js)
		cancel()
		checking.Wait()
		ended <- err
	}()
	return ended
}

func (m *Monitor) watchConnection(ctx context.Context, js jetstream.JetStream) error {
	nc := js.Conn()
	var seen error
	for Sleep(ctx, 100*time.Millisecond) && !nc.IsClosed() {
		last := nc.LastError()
		if errors.Is(last, seen) || m.Barred() {
			continue
		}
		seen = last
		if denial := Denial(nc); denial != nil {
			m.Note("", aboutPermission, TroubleOf(Barred, fmt.Errorf("%w, and restart the service", denial)))
		} else if action, subject, ok := violation(last); ok { // a reply, which others may be able to do without
			prefix, _, _ := strings.Cut(subject, ".")
			cause := fmt.Errorf("the broker does not let a service %s %s.> to reply; allow that, or set allow_responses", action, prefix)
			m.NoteForAWhile("", aboutReplies, TroubleOf(Waiting, cause))
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return Closed(nc)
}

// checkBroker looks often while there is a trouble, and seldom otherwise.
func (m *Monitor) checkBroker(ctx context.Context, js jetstream.JetStream) {
	nc := js.Conn()
	var checked time.Time // when all was last well
	var reconnects uint64
	for waiting := true; waiting && !m.Barred(); waiting = Sleep(ctx, 250*time.Millisecond) {
		if now := nc.Stats().Reconnects; now != reconnects {
			reconnects, checked = now, time.Time{}
			m.roundTrip.Store(0)
		}
		if !nc.IsConnected() || time.Since(checked) < 5*time.Second {
			continue
		}
		began := time.Now()
		domain, err := Check(ctx, js)
		if ctx.Err() != nil || Denial(nc) != nil {
			err = nil // not the broker's fault
		} else if err == nil {
			if m.RoundTrip() > 0 { // a connection's first request is slow, so another follows soon
				checked = time.Now()
			}
			m.answered(domain, time.Since(began))
		}
		m.Note("", aboutBroker, TroubleOf(Faulty, err))
	}
}

func (m *Monitor) answered(domain string, after time.Duration) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.domain = &domain
	if m.RoundTrip() == 0 || after < m.RoundTrip() {
		m.roundTrip.Store(int64(after))
	}
}
