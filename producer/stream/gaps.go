package stream

import (
	"context"
	"slices"
	"strconv"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// cursor is how far an Origin has been given out. Attempts cut their frames differently, so it counts rows.
type cursor struct {
	next     int64
	sequence uint64 // in the frame stream, of the last frame that was used
}

func (r *reader) wants(tableName string) bool { return slices.Contains(r.Tables, tableName) }

// emptyBatch returns the memory for a frame of a table, in the format that the frame's header names. It returns nil if
// the format has no such table.
func (r *reader) emptyBatch(tableName string, header nats.Header) (*table.Batch, error) {
	version, _ := strconv.Atoi(header.Get(wire.HeaderFormat))
	f, err := format.Find(max(version, format.One.Version))
	if err != nil || f.Table(tableName) == nil {
		return nil, err
	}
	s := f.Table(tableName)
	if r.batches[s] == nil {
		r.batches[s] = table.New(s)
	}
	table.Clear(r.batches[s])
	return r.batches[s], nil
}

func (r *reader) report(gap *Gap) error {
	r.accounted.Add(gap.Table, gap.Rows)
	if !r.yield(Frame{}, gap) {
		return errStopped
	}
	return nil
}

func (r *reader) give(o Origin, c *cursor, b *table.Batch) error {
	c.next += int64(b.Len())
	r.accounted.Add(b.Schema.Name, int64(b.Len()))
	if !r.yield(Frame{o, b}, nil) {
		return errStopped
	}
	return nil
}

// receive gives out what is new in a frame. If rows are missing before it, it looks for them when mend is set.
func (r *reader) receive(ctx context.Context, subject string, header nats.Header, data []byte, mend bool) error {
	address, ok := wire.ParseAddress(subject)
	first, err := strconv.ParseInt(header.Get(wire.HeaderFirstRow), 10, 64)
	if !ok || err != nil || first < 0 || !r.wants(address.Table) {
		return nil
	}
	o := Origin{address.Table, header.Get(wire.HeaderScenario), address.Task}
	r.bases[o.Scenario] = header.Get(wire.HeaderBase)
	c := r.cursors[o]
	if c == nil {
		c = new(cursor)
		if r.late && (!r.behind || r.before[o]) {
			c.next = first
		}
		r.cursors[o] = c
	}
	if first > c.next && mend {
		if err := r.mend(ctx, o, c, first); err != nil {
			return err
		}
	}
	// What a store lacks as yet, it will have, or a new attempt will publish. So the frame can be passed over.
	rows, _ := strconv.ParseInt(header.Get(wire.HeaderRows), 10, 64)
	if first > c.next || first+rows <= c.next {
		return nil
	}
	b, err := r.emptyBatch(address.Table, header)
	if b == nil {
		return err
	}
	if codec.DecodeFrame(data, b) != nil || int64(b.Len()) != rows {
		delete(r.batches, b.Schema) // no runner sent this; if rows are missing, the next frame shows it
		return nil
	}
	c.sequence, _ = strconv.ParseUint(header.Get(jetstream.SequenceHeader), 10, 64)
	return r.give(o, c, b.Slice(int(c.next-first), b.Len()))
}

// mend looks for an Origin's rows up to the given one. A part leaves the broker only once it is in the store, so the
// store is asked before and after the broker.
func (r *reader) mend(ctx context.Context, o Origin, c *cursor, upTo int64) error {
	err := r.readStore(ctx, o, c)
	if err == nil && c.next < upTo {
		_, err = r.scan(ctx, r.name.Subject(wire.AnyBranch, o.Table, "*", strconv.Itoa(o.Task), ">"), c.sequence, false)
	}
	if err == nil && c.next < upTo {
		err = r.readStore(ctx, o, c)
	}
	if err == nil && c.next < upTo && r.Store == nil {
		err = r.report(&Gap{o, upTo - c.next})
		c.next = upTo
	}
	return err
}

// scan receives the frames that the broker holds after a sequence, and returns the last one's.
func (r *reader) scan(ctx context.Context, filter string, after uint64, mend bool) (uint64, error) {
	_, frames, err := wire.Lookup(ctx, r.js, r.name.FrameStream())
	for err == nil && after < frames.CachedInfo().State.LastSeq {
		m, err := frames.GetMsg(ctx, after+1, jetstream.WithGetMsgSubject(filter))
		if err != nil {
			break
		}
		if err := r.receive(ctx, m.Subject, m.Header, m.Data, mend); err != nil {
			return after, err
		}
		after = m.Sequence
	}
	return after, context.Cause(ctx) // whatever the broker cannot give shows as a gap
}

func (r *reader) readStore(ctx context.Context, o Origin, c *cursor) error {
	if r.Store == nil {
		return nil
	}
	for b, err := range r.Store.Read(o, c.next) {
		if err == nil {
			err = r.give(o, c, b)
		}
		if err != nil {
			return err
		} else if ctx.Err() != nil {
			break
		}
	}
	return context.Cause(ctx)
}

func (r *reader) origins() (all []Origin, err error) {
	if r.Store != nil {
		all, err = r.Store.Origins(r.Tables...)
	}
	slices.SortStableFunc(all, func(a, b Origin) int { return a.Task - b.Task })
	return all, err
}

func (r *reader) noteWhatCameBefore(ctx context.Context) error {
	origins, err := r.origins()
	r.before = map[Origin]bool{}
	for _, o := range origins {
		r.before[o] = true
	}
	if _, frames, err := wire.Lookup(ctx, r.js, r.name.FrameStream()); err == nil {
		r.swept = frames.CachedInfo().State.LastSeq
	}
	return err
}

func (r *reader) sweepStore(ctx context.Context) error {
	origins, err := r.origins()
	for i := 0; err == nil && i < len(origins); i++ {
		o := origins[i]
		if r.cursors[o] == nil && !r.before[o] {
			r.cursors[o] = new(cursor)
		}
		if r.cursors[o] != nil {
			err = r.readStore(ctx, o, r.cursors[o])
		}
	}
	return err
}

// sweep gives out all that the store and the broker have and the reader has not.
func (r *reader) sweep(ctx context.Context) (err error) {
	if err := r.sweepStore(ctx); err != nil {
		return err
	}
	r.swept, err = r.scan(ctx, r.name.Subject(wire.AnyBranch, r.filter, ">"), r.swept, true)
	return err
}
