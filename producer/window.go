package producer

import (
	"context"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/table"
)

// A task has at most so much on its way to the broker, and waits for acknowledgements only beyond that.
const (
	windowBytes  = 16 << 20
	windowFrames = 256
)

// window publishes frames without waiting for each to be acknowledged. One goroutine uses it.
//
// If one is refused or lost, it and all after it are published again, one at a time. So frames may be stored twice, and the last
// copies are always in order.
type window struct {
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
func (w *window) buffer() []byte {
	if len(w.free) == 0 {
		return nil
	}
	last := w.free[len(w.free)-1]
	w.free = w.free[:len(w.free)-1]
	return last[:0]
}

// publish sends a frame. Once the broker has it and all before it, a later call of a method calls stored.
func (w *window) publish(ctx context.Context, message *nats.Msg, stored func(sequence uint64)) error {
	if err := w.settle(ctx, w.limit); err != nil { // so that it does not overtake one that is known to have failed
		return err
	}
	// The library's own retries would read the frame's memory at a time when it may hold another.
	future, _ := w.js.PublishMsgAsync(message, jetstream.WithRetryAttempts(0))
	w.flying = append(w.flying, flight{message, future, stored})
	w.bytes += len(message.Data)
	return w.settle(ctx, w.limit)
}

// poll deals with the answers that have come. The next call of another method returns its failure.
func (w *window) poll(ctx context.Context) { _ = w.settle(ctx, w.limit) }

// drain returns once the broker has every frame.
func (w *window) drain(ctx context.Context) error { return w.settle(ctx, 0) }

// settle deals with the answers that have come, and waits for more while over so many bytes are on their way.
func (w *window) settle(ctx context.Context, limit int) error {
	for w.err == nil && len(w.flying) > 0 {
		future := w.flying[0].future
		if future == nil {
			w.sendAgain(ctx)
			continue
		}
		answered := len(future.Ok())+len(future.Err()) > 0
		if !answered && w.bytes <= limit && len(w.flying) <= windowFrames {
			break
		}
		select {
		case ack := <-future.Ok():
			w.land(ack.Sequence)
		case <-future.Err():
			w.sendAgain(ctx)
		case <-ctx.Done():
			w.err = context.Cause(ctx)
		}
	}
	return w.err
}

func (w *window) sendAgain(ctx context.Context) {
	for len(w.flying) > 0 {
		var sequence uint64
		sequence, w.err = w.insist(ctx, w.flying[0].message)
		if w.err != nil {
			return
		}
		w.land(sequence)
	}
}

// land ends the oldest flight.
func (w *window) land(sequence uint64) {
	oldest := w.flying[0]
	w.flying = w.flying[1:]
	w.bytes -= len(oldest.message.Data)
	w.free = append(w.free, oldest.message.Data)
	oldest.stored(sequence)
}
