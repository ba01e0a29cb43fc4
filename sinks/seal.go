package sinks

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/zeebo/xxh3"

	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

var errLost = &wire.Failure{Kind: wire.Lost, Message: "the broker no longer has the part's frames"}

// seal gets a part's frames by their sequences, checks them against the seal, and stores them.
func (s *Sink) seal(ctx context.Context, name wire.Name, t *target, r wire.Request) error {
	address, ok := wire.ParseAddress(r.Subject)
	part := folder.Part{
		Part:   format.Part{Table: t.Table(address.Table), Partition: r.Partition, Task: address.Task, Number: address.Part},
		Rows:   r.Rows,
		Others: r.Parts,
	}
	namesAPart := ok && part.Valid() && r.Subject == address.Subject(name, "frames")
	if !namesAPart || r.Rows > part.Table.PartRows || len(r.Sequences) == 0 || len(r.Sequences) > r.Rows {
		return wire.Refuse("malformed seal: it names no part of a dataset, or one that is too large")
	}
	if t.Finished() { // a runner that was frozen has woken up
		return nil
	}
	if r.Parts != nil {
		part.Number = format.Last
	}
	var checksum uint64
	rows, size, sequences := 0, 0, r.Sequences
	part.Next = func(b *table.Batch) (bool, error) {
		data, err := s.frame(ctx, name, t, r.Subject, sequences[0])
		if err != nil {
			return false, err
		}
		before := b.Len()
		if err := codec.DecodeFrame(data, b); err != nil {
			return false, wire.Refuse("%v", err)
		}
		checksum = xxh3.HashSeed(data, checksum)
		rows += b.Len() - before
		size += len(data)
		sequences = sequences[1:]
		if rows > r.Rows || size > wire.TaskBytes || (len(sequences) == 0 && (rows != r.Rows || checksum != r.Checksum)) {
			return false, &wire.Failure{Kind: wire.Lost, Message: "the frames do not match their seal"}
		}
		return len(sequences) > 0, nil
	}
	err := t.Write(part)
	if errors.Is(err, folder.ErrIncomplete) {
		return &wire.Failure{Kind: wire.Lost, Message: err.Error()}
	} else if err == nil {
		s.parts.Add(1)
		s.rows.Add(int64(rows))
	}
	return err
}

// frame asks a few times, as any replica may answer, and one may lag.
func (s *Sink) frame(ctx context.Context, name wire.Name, t *target, subject string, sequence uint64) ([]byte, error) {
	for pause := 5 * time.Millisecond; pause < time.Second && ctx.Err() == nil; pause *= 2 {
		stream := t.frames.Load()
		if stream == nil {
			_, found, err := wire.Lookup(ctx, s.js, name.FrameStream())
			if errors.Is(err, wire.ErrGone) {
				break
			} else if err != nil {
				return nil, err
			}
			stream = &found
			t.frames.Store(stream)
		}
		message, err := (*stream).GetMsg(ctx, sequence)
		switch {
		case err == nil && message.Subject == subject:
			return message.Data, nil
		case err == nil:
			return nil, errLost
		case !errors.Is(err, jetstream.ErrMsgNotFound):
			t.frames.Store(nil)
			if pause > 100*time.Millisecond {
				return nil, err
			}
		}
		wire.Sleep(ctx, pause)
	}
	return nil, errLost
}
