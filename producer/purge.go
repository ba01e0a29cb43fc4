package producer

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// purgePatience is how long freeing frames may take.
const purgePatience = 3 * time.Second

// free frees the frames of parts that have been stored. The subject matches those and no others.
//
// On disk they are deleted one by one first. That makes the server shrink the files that hold them, which a purge leaves as they
// are for up to two minutes.
func (a *attempt) free(ctx context.Context, subject string, parts ...*part) {
	if !a.record.Retain && a.frames.CachedInfo().Config.Storage == jetstream.FileStorage {
		ctx, cancel := context.WithTimeout(ctx, purgePatience)
		defer cancel()
		var deleting errgroup.Group
		deleting.SetLimit(outboxFrames)
		for _, p := range parts {
			for _, sequence := range p.sequences {
				deleting.Go(func() error { return a.frames.DeleteMsg(ctx, sequence) })
			}
		}
		_ = deleting.Wait() // the purge takes what is left
	}
	a.purge(ctx, subject)
}

// purge frees frames, also while the runner stops. What it fails to free is left to purgeOrphans.
func (a *attempt) purge(ctx context.Context, subject string) {
	if !a.record.Retain {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), purgePatience)
		defer cancel()
		_ = a.frames.Purge(ctx, jetstream.WithPurgeSubject(subject))
	}
}

// purgeOrphans frees the frames of tasks that are done, which a runner that froze or died may have left.
func (a *attempt) purgeOrphans(ctx context.Context) {
	_, frames, err := wire.Lookup(ctx, a.js, a.record.Name.FrameStream())
	if err != nil {
		return
	}
	info, err := frames.Info(ctx, jetstream.WithSubjectFilter(">"))
	if err != nil {
		return
	}
	for subject := range info.State.Subjects {
		address, ok := wire.ParseAddress(subject)
		if _, err := a.queue.GetLastMsgForSubject(ctx, a.record.Name.TaskSubject(address.Task)); !ok || errors.Is(err, jetstream.ErrMsgNotFound) {
			a.purge(ctx, subject)
		}
	}
}
