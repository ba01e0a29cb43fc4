package producer

import (
	"context"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// A task has at most so much on its way to the broker, and waits for acknowledgements only beyond that.
const (
	outboxBytes  = 16 << 20
	outboxFrames = 256
)

// outbox publishes frames without waiting for each to be acknowledged. One goroutine uses it.
//
// If one is refused or lost, it and all after it are published again, one at a time. So frames may be stored twice, and the last
// copies are always in order.
type outbox struct {
	js    jetstream.JetStream
	limit int // in bytes; 0 waits for each frame
	// insist publishes a frame until the broker has it, and returns its sequence.
	insist func(context.Context, *nats.Msg) (uint64, error)

	flying []flight
	bytes  int
	err    error // after which it does nothing more
	*buffers
}

// buffers holds the memory of frames that have arrived. The one that was used last is used next, as the processor has it cached.
type buffers struct{ free [][]byte }

var spareBuffers = table.NewSpares[buffers]()

// flight is a frame that is on its way.
type flight struct {
	message *nats.Msg
	future  jetstream.PubAckFuture // nil if it could not be sent
	stored  func(sequence uint64)
}

// buffer returns memory for the next frame, which publish takes back.
func (o *outbox) buffer() []byte {
	if len(o.free) == 0 {
		return nil
	}
	last := o.free[len(o.free)-1]
	o.free = o.free[:len(o.free)-1]
	return last[:0]
}

// publish sends a frame. Once the broker has it and all before it, a later call of a method calls stored.
func (o *outbox) publish(ctx context.Context, message *nats.Msg, stored func(sequence uint64)) error {
	if err := o.settle(ctx, o.limit); err != nil { // so that it does not overtake one that is known to have failed
		return err
	}
	// The library's own retries would read the frame's memory at a time when it may hold another.
	future, _ := o.js.PublishMsgAsync(message, jetstream.WithRetryAttempts(0))
	o.flying = append(o.flying, flight{message, future, stored})
	o.bytes += len(message.Data)
	return o.settle(ctx, o.limit)
}

// poll deals with the answers that have come. The next call of another method returns its failure.
func (o *outbox) poll(ctx context.Context) { _ = o.settle(ctx, o.limit) }

// drain returns once the broker has every frame.
func (o *outbox) drain(ctx context.Context) error { return o.settle(ctx, 0) }

// settle deals with the answers that have come, and waits for more while over so many bytes are on their way.
func (o *outbox) settle(ctx context.Context, limit int) error {
	for o.err == nil && len(o.flying) > 0 {
		future := o.flying[0].future
		if future == nil {
			o.sendAgain(ctx)
			continue
		}
		answered := len(future.Ok())+len(future.Err()) > 0
		if !answered && o.bytes <= limit && len(o.flying) <= outboxFrames {
			break
		}
		select {
		case ack := <-future.Ok():
			o.land(ack.Sequence)
		case <-future.Err():
			o.sendAgain(ctx)
		case <-ctx.Done():
			o.err = context.Cause(ctx)
		}
	}
	return o.err
}

func (o *outbox) sendAgain(ctx context.Context) {
	for len(o.flying) > 0 {
		var sequence uint64
		sequence, o.err = o.insist(ctx, o.flying[0].message)
		if o.err != nil {
			return
		}
		o.land(sequence)
	}
}

// land ends the oldest flight.
func (o *outbox) land(sequence uint64) {
	oldest := o.flying[0]
	o.flying = o.flying[1:]
	o.bytes -= len(oldest.message.Data)
	o.free = append(o.free, oldest.message.Data)
	oldest.stored(sequence)
}
