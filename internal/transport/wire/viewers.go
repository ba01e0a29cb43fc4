package wire

import (
	"context"
	"time"

	"github.com/nats-io/nats.go"
)

// A viewer that knows only an experiment's name reads its spec from the object store, which goes when the experiment ends. So
// that a short one cannot pass it by, the viewer answers on this subject until it has the spec.
func (n Name) specWanted() string { return n.Subject("wanted") }

// WantSpec asks those who are about to begin the experiment to wait, until done is called.
func WantSpec(nc *nats.Conn, n Name) (done func(), err error) {
	sub, err := nc.Subscribe(n.specWanted(), func(m *nats.Msg) { _ = m.Respond(nil) })
	return func() { _ = sub.Unsubscribe() }, err
}

// AwaitViewers returns once no viewer wants the spec. One that is frozen or slow holds it up for a few seconds at most.
func AwaitViewers(ctx context.Context, nc *nats.Conn, n Name) {
	for began := time.Now(); time.Since(began) < Timeout.Reply; {
		if _, err := nc.Request(n.specWanted(), nil, time.Second); err != nil || !Sleep(ctx, 10*time.Millisecond) {
			return
		}
	}
}
