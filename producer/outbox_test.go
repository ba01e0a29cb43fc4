package producer

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/link"
	"github.com/zealot-sim/zealot/internal/transport/broker"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

func TestAFrameThatOvertakesARefusedOneIsSentAgainAfterIt(t *testing.T) {
	server := testkit.Must(broker.Start(broker.Options{Listen: "127.0.0.1:0", Store: t.TempDir()}))
	defer server.Stop()
	far := testkit.Must(link.Open(strings.TrimPrefix(server.URL(), "nats://")))
	defer far.Close()
	nc := testkit.Must(nats.Connect(far.Address()))
	defer nc.Close()
	ctx, js := t.Context(), wire.JetStream(nc)
	config := jetstream.StreamConfig{Name: "frames", MaxBytes: 1000, Discard: jetstream.DiscardNew}
	stream := testkit.Must(js.CreateStream(ctx, config))

	o := outbox{js: js, limit: outboxBytes, buffers: new(buffers)}
	o.insist = func(ctx context.Context, m *nats.Msg) (uint64, error) {
		config.MaxBytes = 10_000
		testkit.Must(js.UpdateStream(ctx, config))
		return testkit.Must(js.PublishMsg(ctx, m)).Sequence, nil
	}
	var sequences []uint64
	sizes := []int{10, 2000, 20}
	far.Stall(time.Hour) // so no answer comes before all three are on their way
	for _, size := range sizes {
		message := &nats.Msg{Subject: "frames", Data: make([]byte, size)}
		testkit.Check(t, o.publish(ctx, message, func(sequence uint64) { sequences = append(sequences, sequence) }))
	}
	far.Stall(0)
	testkit.Check(t, o.drain(ctx))

	if !slices.Equal(sequences, []uint64{1, 3, 4}) {
		t.Fatalf("the frames have the sequences %v", sequences)
	}
	for i, sequence := range sequences {
		if got := len(testkit.Must(stream.GetMsg(ctx, sequence)).Data); got != sizes[i] {
			t.Errorf("frame %d has %d bytes", i, got)
		}
	}
}
