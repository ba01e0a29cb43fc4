package producer

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer/tables"
)

// mostClosed is how many of a task's full parts may be waiting to be stored.
const mostClosed = 2

// attempt is one try at a task. It cuts each table's rows into parts, publishes their frames and has them sealed.
type attempt struct {
	*job
	task      int
	id        string
	last      *table.Schema // the table whose last part completes the task
	partition string

	encoder  *codec.FrameEncoder
	outbox   outbox
	parts    map[string]*part // the open one of each table
	closed   chan struct{}    // has a token for each full part that is not stored yet
	seals    *errgroup.Group
	sealing  atomic.Int32 // the seals that a sink is being asked for
	progress wire.Progress
}

// part is what is known of a part until it is stored.
type part struct {
	wire.Address
	firstRow int64 // in the task
	rows     int
	fill     table.Fill
	checksum uint64

	frames    int
	sequences []uint64 // of the frames that the broker has
	onStored  func()   // is called once it has them all
}

var encoders = table.NewSpares[codec.FrameEncoder]()

func attemptID() string { return rand.Text()[:10] }

func newAttempt(j *job, task int) *attempt {
	a := &attempt{job: j, task: task, id: attemptID(), parts: map[string]*part{}, closed: make(chan struct{}, mostClosed)}
	a.progress.Task = task
	a.last, a.partition = tables.Describe(j.experiment, task)
	a.outbox = outbox{js: j.js, insist: a.insist}
	if j.record.Buffer >= wire.TaskBytes { // a smaller stream is often full, and then a frame could overtake one that it has refused
		a.outbox.limit = outboxBytes
	}
	return a
}

// run holds a worker only while it makes the rows.
func (a *attempt) run(ctx context.Context, ticket wire.Ticket, worker *claim) error {
	if ticket.Again {
		a.purge(ctx, a.record.Name.TaskFrames(a.task, "*"))
	}
	if whole, err := a.isWhole(ctx, ticket); whole || err != nil {
		return err
	}
	if err := worker.await(ctx); err != nil {
		return err
	}
	a.outbox.buffers = spareBuffers.Get()
	defer spareBuffers.Put(a.outbox.buffers)

	inner, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	a.seals, inner = errgroup.WithContext(inner)
	err := a.produce(inner)
	worker.release()
	if err == nil {
		err = a.outbox.drain(inner)
	}
	if err != nil {
		cancel(err)
	}
	err = cmp.Or(err, a.seals.Wait()) // if err is set, they fail because of it, or it is their failure
	if err == nil {
		_, err = a.ask(ctx, a.lastSeal())
	}
	if err != nil {
		a.purge(ctx, a.record.Name.TaskFrames(a.task, a.id))
		return err
	}

	// That goes on beside the task's acknowledgement.
	a.group.Go(func() { a.free(ctx, a.record.Name.TaskFrames(a.task, a.id), slices.Collect(maps.Values(a.parts))...) })
	return nil
}

// isWhole reports whether the folder has the task's files already.
func (a *attempt) isWhole(ctx context.Context, ticket wire.Ticket) (bool, error) {
	if ticket.New && !ticket.Again {
		return false, nil
	}
	reply, err := a.ask(ctx, wire.Request{Op: wire.OpCheck, Table: a.last.Name, Partition: a.partition, Task: a.task})
	if reply.Whole {
		a.progress.Skipped = true
		a.report(a.experiment.Tasks[a.task].Runs, 0)
	}
	return reply.Whole, err
}

func (a *attempt) produce(ctx context.Context) (err error) {
	a.encoder = encoders.Get()
	defer encoders.Put(a.encoder)
	defer func() {
		if cause := recover(); cause != nil { // one experiment's fault must not take the runner from the others
			err = fmt.Errorf("%v", cause)
		}
	}()
	return tables.Produce(ctx, a.experiment, a.task, tables.Output{
		Write:   func(b *table.Batch) error { return a.write(ctx, b) },
		MaxAge:  a.maxAge,
		Pace:    a.record.Pace,
		Passed:  func(events int) { a.progress.New += int64(events) },
		Reached: a.noteTime,
		Progress: func(runs int, paced float64) {
			a.outbox.poll(ctx) // the next frame may be long in coming
			a.report(runs, paced)
		},
	})
}

// noteTime keeps how far a run to consensus has come, as nothing else shows that it moves on.
func (a *attempt) noteTime(_ int, t float64) {
	task := a.experiment.Tasks[a.task]
	if a.experiment.Scenarios[task.Index].About.UntilConsensus {
		a.progress.Time = t
	}
}

// maxAge doubles with every 2,048 frames in a part, which bounds what short frames take in the stream and the seal.
func (a *attempt) maxAge() time.Duration {
	frames := 0
	for _, p := range a.parts {
		frames = max(frames, p.frames)
	}
	return 100 * time.Millisecond << min(frames/2048, 20)
}

func (a *attempt) report(runs int, paced float64) {
	if runs > a.progress.Runs { // that run has ended
		a.progress.Time = 0
	}
	a.progress.Runs, a.progress.Paced = runs, paced
	_ = a.js.Conn().Publish(a.record.Name.Subject("progress"), wire.Encode(a.progress)) // for display only
	a.progress.New = 0
}

// write closes a full part only when more rows come, so a table's last part is never empty.
func (a *attempt) write(ctx context.Context, b *table.Batch) error {
	for b.Len() > 0 {
		p := a.parts[b.Schema.Name]
		if p == nil {
			p = &part{Address: wire.Address{Table: b.Schema.Name, Index: a.experiment.Tasks[a.task].Index, Task: a.task, Attempt: a.id}}
		} else if p.fill.Full() {
			if err := a.close(ctx, p); err != nil {
				return err
			}
			p = &part{Address: p.Address, firstRow: p.firstRow + int64(p.rows)}
			p.Part++
		}
		a.parts[b.Schema.Name] = p
		rows := p.fill.Take(b)
		if err := a.send(ctx, p, b.Slice(0, rows)); err != nil {
			return err
		}
		b = b.Slice(rows, b.Len())
	}
	return nil
}

// close has a full part sealed, as soon as the broker has its frames.
func (a *attempt) close(ctx context.Context, p *part) error {
	if len(a.closed) == mostClosed { // those cannot be sealed before their acknowledgements are read
		if err := a.outbox.drain(ctx); err != nil {
			return err
		}
	}
	select {
	case a.closed <- struct{}{}:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	p.onStored = func() {
		a.sealing.Add(1)
		a.seals.Go(func() error { return a.seal(ctx, p) })
	}
	if len(p.sequences) == p.frames {
		p.onStored()
	}
	return nil
}

func (a *attempt) seal(ctx context.Context, p *part) error {
	defer func() {
		a.sealing.Add(-1)
		<-a.closed
	}()
	_, err := a.ask(ctx, a.sealOf(p))
	if err == nil {
		a.free(ctx, p.Subject(a.record.Name, wire.AnyBranch), p)
	}
	return err
}

func (a *attempt) sealOf(p *part) wire.Request {
	return wire.Request{
		Op: wire.OpSeal, Partition: a.partition, Subject: p.Subject(a.record.Name, wire.Public),
		Sequences: p.sequences, Rows: p.rows, Checksum: p.checksum,
	}
}

// lastSeal asks for all the open parts at once, which spares a round of messages.
func (a *attempt) lastSeal() wire.Request {
	request := a.sealOf(a.parts[a.last.Name])
	request.Parts = map[string]int{}
	for _, name := range slices.Sorted(maps.Keys(a.parts)) {
		request.Parts[name] = a.parts[name].Part
		if name != a.last.Name {
			request.Parts[name]++
			request.First = append(request.First, a.sealOf(a.parts[name]))
		}
	}
	return request
}
