package sinks

import (
	"context"
	"errors"

	"github.com/zeebo/xxh3"
	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// sealed is a part that a runner has asked to have stored.
type sealed struct {
	wire.Request
	address wire.Address
	part    folder.Part
	ahead   int
	frames  *fetcher
}

// seal stores the parts that the request wants first, and then its own. It asks for the frames of all before it waits for a worker.
func (s *Sink) seal(ctx context.Context, t *target, r wire.Request) error {
	if len(r.First) > len(format.Newest().Tables) {
		return errMalformedSeal
	}
	var parts []*sealed
	var held int64
	for _, request := range append(r.First, r) {
		p, err := readSeal(t, request)
		if err != nil {
			return err
		}
		p.ahead = s.ahead(len(request.Sequences))
		held += int64(p.ahead)
		parts = append(parts, p)
	}
	if finished, err := t.Finished(); err != nil || finished { // a runner that was frozen has woken up
		return err
	}

	held = min(held, mostHeld)
	if err := s.held.Acquire(ctx, held); err != nil {
		return err
	}
	defer s.held.Release(held)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for _, p := range parts {
		p.frames = newFetcher(p.Sequences, p.ahead, func(sequence uint64) ([]byte, error) { return s.frame(ctx, t, p.address, sequence) })
	}
	var first errgroup.Group
	for _, p := range parts[:len(r.First)] {
		first.Go(func() error { return s.store(t, p) })
	}
	if err := first.Wait(); err != nil {
		return err
	}
	return s.store(t, parts[len(r.First)])
}

var errMalformedSeal = wire.Refuse("malformed seal: it names no part of a dataset, or one that is too large")

func readSeal(t *target, r wire.Request) (*sealed, error) {
	address, ok := wire.ParseAddress(r.Subject)
	part := folder.Part{
		Part:   format.Part{Table: t.Table(address.Table), Partition: r.Partition, Task: address.Task, Number: address.Part},
		Rows:   r.Rows,
		Others: r.Parts,
	}
	namesAPart := ok && part.Valid() && r.Subject == address.Subject(t.name, wire.Public)
	if !namesAPart || r.Rows > part.Table.PartRows || len(r.Sequences) == 0 || len(r.Sequences) > r.Rows {
		return nil, errMalformedSeal
	}
	if r.Parts != nil {
		part.Number = format.Last
	}
	return &sealed{Request: r, address: address, part: part}, nil
}

// store checks a part's frames against its seal as it writes them.
func (s *Sink) store(t *target, p *sealed) error {
	defer s.takeWorker()()
	var checksum uint64
	rows, size := 0, 0
	p.part.Next = func(b *table.Batch) (bool, error) {
		data, more, err := p.frames.next()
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
		if rows > p.Rows || size > wire.TaskBytes || (!more && (rows != p.Rows || checksum != p.Checksum)) {
			return false, &wire.Failure{Kind: wire.Lost, Message: "the frames do not match their seal"}
		}
		return more, nil
	}
	err := t.Write(p.part)
	if errors.Is(err, folder.ErrIncomplete) {
		return &wire.Failure{Kind: wire.Lost, Message: err.Error()}
	} else if err == nil {
		s.parts.Add(1)
		s.rows.Add(int64(rows))
	}
	return err
}
