package producer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// prepare gets all that a task needs before one is taken, so that an experiment which cannot go on holds no worker.
func (j *job) prepare(ctx context.Context) error {
	if j.ready.Load() {
		return nil
	}
	var streams, sinks, spec error
	var atOnce sync.WaitGroup
	atOnce.Go(func() { streams = wire.Unreachable(j.record.Name, j.openStreams(ctx)) })
	atOnce.Go(func() {
		_, sinks = wire.Ask(ctx, j.js.Conn(), j.record, wire.Request{Op: wire.OpOpen}, wire.Timeout.Reply)
	})
	atOnce.Go(func() { spec = wire.Unreachable(j.record.Name, j.fetch(ctx)) })
	atOnce.Wait()
	if wire.Fails(sinks, wire.Refused) {
		return sinks
	}
	if err := cmp.Or(streams, spec, ofSinks(sinks)); err != nil {
		return err
	}
	if len(j.experiment.Tasks) != j.record.Tasks || j.experiment.Identity() != j.record.Identity {
		return problem.New("this runner reads the spec otherwise than its submitter; use one release of Zealot for all")
	}
	j.ready.Store(true)
	return nil
}

func (j *job) fetch(ctx context.Context) (err error) {
	if j.experiment != nil {
		return nil
	}
	defer j.noteIfLong(aboutLoading, func() error { return errLoading })()
	j.scratch, err = disk.NewScratch()
	unusable := err
	if err == nil {
		j.experiment, err = Fetch(ctx, j.js.Conn(), string(j.record.Name), j.scratch.Dir)
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok && unusable == nil {
		unusable = fmt.Errorf("cannot keep the spec's files in %s: %w; make room there, or set TMPDIR", os.TempDir(), failed.Err)
	}
	if unusable != nil {
		unusable = fmt.Errorf("a runner %w", unusable)
	}
	j.note(aboutScratch, wire.Faulty, unusable)
	if err != nil {
		j.scratch.Remove()
	}
	return cmp.Or(unusable, err)
}

// openStreams makes sure that the frame stream answers, as its server may be another than the queue's.
func (j *job) openStreams(ctx context.Context) (err error) {
	if j.tasks == nil {
		j.finish, err = j.queue.Consumer(ctx, wire.FinishConsumer)
		if err != nil {
			return err
		}
		j.tasks, err = j.queue.Consumer(ctx, wire.TaskConsumer)
		if err != nil {
			return err
		}
	}
	frames, err := j.record.EnsureFrames(ctx, j.js)
	if err == nil && j.frames == nil {
		j.frames = frames
	}
	return err
}
