package sinks

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/transport/wire"
)

var errLost = &wire.Failure{Kind: wire.Lost, Message: "the broker no longer has the part's frames"}

// The limits on what a sink asks of the broker, in frames of up to 1 MiB.
const (
	mostAhead = 32  // of one part
	mostHeld  = 192 // of all parts, on their way or waiting to be written

	// A server drops a client for which 64 MB are waiting, or whose link takes too long for what is waiting.
	leastFlying, firstFlying, mostFlying = 2, 16, 56
)

// throttle limits the requests for frames that are on their way. It allows more while answers come as fast as the distance lets
// them, and fewer once they queue for the link.
type throttle struct {
	mutex         sync.Mutex
	freed         *sync.Cond
	flying, limit int
}

func newThrottle() *throttle {
	t := &throttle{limit: firstFlying}
	t.freed = sync.NewCond(&t.mutex)
	return t
}

// pass calls request when there is room for it.
func (t *throttle) pass(roundTrip time.Duration, request func()) {
	t.mutex.Lock()
	for t.flying >= t.limit {
		t.freed.Wait()
	}
	t.flying++
	t.mutex.Unlock()

	began := time.Now()
	request()

	const queueing = 250 * time.Millisecond
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.flying--
	if time.Since(began) > roundTrip+queueing {
		t.limit = max(t.limit-1, leastFlying)
	} else {
		t.limit = min(t.limit+1, mostFlying)
	}
	t.freed.Broadcast()
}

// ahead returns how many of a part's frames to ask for before they are needed: those that can be written in a round trip.
func (s *Sink) ahead(frames int) int {
	const perFrame = 500 * time.Microsecond
	return min(frames, 1+int(s.monitor.RoundTrip()/perFrame), mostAhead)
}

// fetched is the answer to a request for a frame.
type fetched struct {
	data []byte
	err  error
}

// fetcher gets a part's frames by their sequences, some ahead of their use. One goroutine uses it.
type fetcher struct {
	get       func(sequence uint64) ([]byte, error)
	sequences []uint64       // that have not been asked for
	asked     []chan fetched // in the order of the rows
}

func newFetcher(sequences []uint64, ahead int, get func(uint64) ([]byte, error)) *fetcher {
	f := &fetcher{get: get, sequences: sequences}
	for range ahead {
		f.askForOne()
	}
	return f
}

func (f *fetcher) askForOne() {
	if len(f.sequences) == 0 {
		return
	}
	sequence, answer := f.sequences[0], make(chan fetched, 1)
	f.sequences, f.asked = f.sequences[1:], append(f.asked, answer)
	go func() {
		data, err := f.get(sequence)
		answer <- fetched{data, err}
	}()
}

// next returns the next frame, and whether there are more.
func (f *fetcher) next() (data []byte, more bool, err error) {
	frame := <-f.asked[0]
	f.asked = f.asked[1:]
	f.askForOne()
	return frame.data, len(f.asked) > 0, frame.err
}

// frame asks a few times, as any replica may answer, and one may lag.
func (s *Sink) frame(ctx context.Context, t *target, address wire.Address, sequence uint64) ([]byte, error) {
	for pause := 5 * time.Millisecond; pause < time.Second && ctx.Err() == nil; pause *= 2 {
		stream, err := s.frameStream(ctx, t)
		if errors.Is(err, wire.ErrGone) {
			break
		} else if err != nil {
			return nil, wire.Unreachable(t.name, err)
		}
		var message *jetstream.RawStreamMsg
		s.throttle.pass(s.monitor.RoundTrip(), func() { message, err = stream.GetMsg(ctx, sequence) })
		switch {
		case err == nil:
			if stored, _ := wire.ParseAddress(message.Subject); stored != address {
				return nil, errLost
			}
			return message.Data, nil
		case !errors.Is(err, jetstream.ErrMsgNotFound):
			t.frames.Store(nil)
			if pause > 100*time.Millisecond {
				return nil, wire.Unreachable(t.name, err)
			}
		}
		wire.Sleep(ctx, pause)
	}
	return nil, errLost
}

func (s *Sink) frameStream(ctx context.Context, t *target) (jetstream.Stream, error) {
	if known := t.frames.Load(); known != nil {
		return *known, nil
	}
	_, stream, err := wire.Lookup(ctx, s.js, t.name.FrameStream())
	if err == nil {
		t.frames.Store(&stream)
	}
	return stream, err
}
