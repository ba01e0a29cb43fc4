package wire_test

import (
	"errors"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/transport/broker"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

func TestATaskWaitsOnlyOnceAndAnEndedExperimentLeavesNothing(t *testing.T) {
	server := testkit.Must(broker.Start(broker.Options{Listen: "127.0.0.1:0", Store: t.TempDir()}))
	defer server.Stop()
	nc := testkit.Must(server.Connect())
	defer nc.Close()
	ctx, js := t.Context(), wire.JetStream(nc)

	r := wire.Record{Name: "a", ID: "first", Format: 2, Sinks: wire.SharedSinks, Buffer: wire.TaskBytes, Replicas: 1}
	queue := testkit.Must(r.CreateQueue(ctx, js, jetstream.MemoryStorage))
	testkit.Must(r.EnsureFrames(ctx, js))
	for range 2 {
		testkit.Check(t, wire.Enqueue(ctx, js, []string{r.Name.TaskSubject(0), r.Name.TaskSubject(1)}, wire.Ticket{}))
	}
	if waiting := testkit.Must(queue.Info(ctx)).State.Msgs; waiting != 2 {
		t.Errorf("%d tasks wait", waiting)
	}

	other := r
	other.ID = "second"
	if err := other.Finish(ctx, js, wire.Totals{}); !errors.Is(err, wire.ErrGone) {
		t.Errorf("finishing another submission of the name gives %v", err)
	}
	testkit.Check(t, r.Finish(ctx, js, wire.Totals{}))
	if _, err := r.EnsureFrames(ctx, js); !errors.Is(err, wire.ErrGone) || testkit.Must(js.AccountInfo(ctx)).Streams != 0 {
		t.Errorf("a late runner gets %v, or streams are left", err)
	}
}
