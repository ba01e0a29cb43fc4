package producer

import (
	"context"
	"crypto/rand"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/producer/tables"
)

// attempt is one try at a task. It cuts each table's rows into parts, publishes their frames and has them sealed.
type attempt struct {
	*job
	task      int
	id        string
	last      *table.Schema // the table whose last part completes the task
	partition string

	encoder  *codec.FrameEncoder
	parts    map[string]*part
	seals    *errgroup.Group
	sealing  atomic.Int32
	progress wire.Progress
}

// part is the open part of a table.
type part struct {
	wire.Address
	firstRow  int64 // in the task
	rows      int
	fill      table.Fill
	bytes     int
	sequences []uint64
	checksum  uint64
}

var encoders = table.NewSpares[codec.FrameEncoder]()

func attemptID() string { return rand.Text()[:10] }

func newAttempt(j *job, task int) *attempt {
	a := &attempt{job: j, task: task, id: attemptID(), parts: map[string]*part{}, progress: wire.Progress{Task: task}}
	a.last, a.partition = tables.Describe(j.experiment, task)
	return a
}

func (a *attempt) run(ctx context.Context, again bool) error {
	if again {
		a.purge(ctx, a.record.Name.TaskFrames(a.task, "*"))
	}
	reply, err := a.ask(ctx, wire.Request{Op: wire.OpCheck, Table: a.last.Name, Partition: a.partition, Task: a.task})
	if err != nil {
		return err
	}
	if reply.Whole {
		a.progress.Skipped = true
		a.report(a.experiment.Tasks[a.task].Runs, 0)
		return nil
	}
	a.encoder = encoders.Get()
	defer encoders.Put(a.encoder)
	defer a.purge(ctx, a.record.Name.TaskFrames(a.task, a.id))

	inner, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	a.seals, inner = errgroup.WithContext(inner)
	a.seals.SetLimit(2)
	if err := a.produce(inner); err != nil {
		cancel(err)
		_ = a.seals.Wait() // they fail because of err, or err is their failure
		return err
	}

	others := map[string]int{} // how many parts each table has, besides the task's last
	for name, p := range a.parts {
		others[name] = p.Part
		if name != a.last.Name {
			others[name]++
			a.sealLater(inner, p)
		}
	}
	if err := a.seals.Wait(); err != nil {
		return err
	}
	return a.seal(ctx, a.parts[a.last.Name], others)
}

func (a *attempt) produce(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // one experiment's fault must not take the runner from the others
			err = fmt.Errorf("%v", cause)
		}
	}()
	return tables.Produce(ctx, a.experiment, a.task, tables.Output{
		Write: func(b *table.Batch) error { return a.write(ctx, b) }, MaxAge: a.maxAge, Pace: a.record.Pace, Progress: a.report,
		Passed: func(events int) { a.progress.New += int64(events) },
	})
}

// maxAge doubles with every 2,048 frames in a part, which bounds what short frames take in the stream and the seal.
func (a *attempt) maxAge() time.Duration {
	frames := 0
	for _, p := range a.parts {
		frames = max(frames, len(p.sequences))
	}
	return 100 * time.Millisecond << min(frames/2048, 20)
}

func (a *attempt) report(runs int, paced float64) {
	a.progress.Runs, a.progress.Paced = runs, paced
	_ = a.js.Conn().Publish(a.record.Name.Subject("progress"), wire.Encode(a.progress)) // for display only
	a.progress.New = 0
}

// write seals a full part only when more rows come, so a table's last part is never empty.
func (a *attempt) write(ctx context.Context, b *table.Batch) error {
	for b.Len() > 0 {
		p := a.parts[b.Schema.Name]
		if p == nil {
			p = &part{Address: wire.Address{Table: b.Schema.Name, Index: a.experiment.Tasks[a.task].Index, Task: a.task, Attempt: a.id}}
		} else if p.fill.Full() {
			a.sealLater(ctx, p)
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

func (a *attempt) sealLater(ctx context.Context, p *part) {
	a.sealing.Add(1)
	a.seals.Go(func() error {
		defer a.sealing.Add(-1)
		err := a.seal(ctx, p, nil)
		if err == nil && p.bytes > 256<<10 { // small parts go with the rest, when the attempt ends
			a.purge(ctx, p.Subject(a.record.Name, "frames"))
		}
		return err
	})
}

func (a *attempt) seal(ctx context.Context, p *part, others map[string]int) error {
	_, err := a.ask(ctx, wire.Request{
		Op: wire.OpSeal, Partition: a.partition, Subject: p.Subject(a.record.Name, "frames"), Sequences: p.sequences,
		Rows: p.rows, Checksum: p.checksum, Parts: others,
	})
	return err
}
