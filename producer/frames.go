package producer

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/zeebo/xxh3"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer/tables"
)

// encodeFrames cuts b into frames that the connection can carry, and calls send with each and its number of rows.
func encodeFrames(nc *nats.Conn, b *table.Batch, encode func(*table.Batch) ([]byte, error), send func(data []byte, rows int) error) error {
	const forHeaders = 2 << 10
	data, err := encode(b)
	switch {
	case err != nil:
		return err
	case len(data)+forHeaders <= min(int(nc.MaxPayload()), codec.MaxFrameBytes):
		return send(data, b.Len())
	case b.Len() == 1:
		return fmt.Errorf("one row of %s takes %d bytes, more than a message may; raise the broker's max_payload to 1 MiB", b.Schema.Name, len(data))
	}
	if err := encodeFrames(nc, b.Slice(0, b.Len()/2), encode, send); err != nil {
		return err
	}
	return encodeFrames(nc, b.Slice(b.Len()/2, b.Len()), encode, send)
}

func frameHeader(e *config.Experiment, task int, firstRow int64, rows int) nats.Header {
	_, partition := tables.Describe(e, task)
	header := nats.Header{
		wire.HeaderScenario: {partition},
		wire.HeaderFirstRow: {strconv.FormatInt(firstRow, 10)},
		wire.HeaderRows:     {strconv.Itoa(rows)},
		wire.HeaderFormat:   {strconv.Itoa(e.Format)},
	}
	if t := e.Tasks[task]; t.Kind == config.Simulate {
		header.Set(wire.HeaderBase, e.Scenarios[t.Index].About.Base)
	}
	return header
}

func (a *attempt) send(ctx context.Context, p *part, b *table.Batch) error {
	branch, appendFrame := wire.Public, a.encoder.Append
	if a.Unwatched != nil && a.Unwatched() {
		branch, appendFrame = wire.Private, a.encoder.AppendPrivate
	}
	encode := func(b *table.Batch) ([]byte, error) { return appendFrame(a.outbox.buffer(), b) }
	return encodeFrames(a.js.Conn(), b, encode, func(data []byte, rows int) error {
		message := &nats.Msg{
			Subject: p.Subject(a.record.Name, branch),
			Header:  frameHeader(a.experiment, a.task, p.firstRow+int64(p.rows), rows),
			Data:    data,
		}
		p.checksum = xxh3.HashSeed(data, p.checksum)
		p.rows += rows
		p.frames++
		if table.RoleOf(b.Schema) == table.OpinionChanges {
			a.progress.Events += int64(rows)
			a.progress.New += int64(rows)
			a.events.Add(int64(rows))
		}
		return a.outbox.publish(ctx, message, p.stored)
	})
}

// stored takes the sequence of the part's next frame.
func (p *part) stored(sequence uint64) {
	p.sequences = append(p.sequences, sequence)
	if p.onStored != nil && len(p.sequences) == p.frames {
		p.onStored()
	}
}

// errNoRoomToRetain stops an experiment, as retained frames are never freed.
var errNoRoomToRetain = errors.New("the broker has no room for all the frames that --retain keeps")

// insist publishes a frame until the broker has it, or has taken none for a while.
func (a *attempt) insist(ctx context.Context, message *nats.Msg) (uint64, error) {
	defer a.note(aboutFrames, wire.Waiting, nil)
	for since, pause := time.Now(), time.Millisecond; ; pause = min(2*pause, 100*time.Millisecond) {
		ack, err := a.js.PublishMsg(ctx, message)
		switch {
		case err == nil:
			return ack.Sequence, nil
		case a.record.Retain && wire.IsOutOfRoom(err):
			return 0, fmt.Errorf("%w (%w); raise its quota, and --buffer if streams must have a limit there, or submit again without --retain",
				errNoRoomToRetain, err)
		case errors.Is(err, jetstream.ErrNoStreamResponse):
			_, _ = a.record.EnsureFrames(ctx, a.js)
		case wire.IsFull(err) && a.sealing.Load() > 0:
			since = time.Now() // room is coming
		}
		refusal := fmt.Errorf("the broker takes no frame: %w", wire.Unreachable(a.record.Name, err))
		if time.Since(since) > wire.Timeout.Ack {
			if wire.IsFull(err) {
				a.purgeOrphans(ctx)
			}
			return 0, fmt.Errorf("%w: %w", errBlocked, refusal)
		} else if time.Since(since) > wire.Timeout.Stall {
			a.note(aboutFrames, wire.Waiting, refusal)
		}
		if !wire.Sleep(ctx, pause) {
			return 0, context.Cause(ctx)
		}
	}
}
