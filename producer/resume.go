package producer

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// pinned returns e with the identity: as it is, or with the pins as its defaults. If neither has it, it returns nil.
func pinned(e *config.Experiment, identity string, pins []string) *config.Experiment {
	if e.Identity() == identity {
		return e
	}
	if again, err := e.WithDefaults(pins...); err == nil && again.Identity() == identity {
		return again
	}
	return nil
}

// asQueued is pinned for an experiment on the broker. Its record has only the versions, as the readings of many files would not fit
// into a stream's metadata. The other pins come from its stored spec.
func asQueued(ctx context.Context, js jetstream.JetStream, e *config.Experiment, queued wire.Record) *config.Experiment {
	if e.Identity() == queued.Identity {
		return e
	}
	return pinned(e, queued.Identity, slices.Concat(queued.Pins, format.ParseSpec(queuedSpec(ctx, js, queued.Name)).Pins()))
}

// beginning is an experiment as its folder or its queue has it, which an earlier release may have begun.
type beginning struct {
	experiment  *config.Experiment
	record      wire.Record // to queue it under
	emptyFolder bool
}

// asBegun fails if the sinks' folder holds something else.
func asBegun(ctx context.Context, js jetstream.JetStream, e *config.Experiment, o Options) (beginning, error) {
	record := newRecord(e, o)
	found, err := wire.Ask(ctx, js.Conn(), record, wire.Request{Op: wire.OpDone}, wire.Timeout.Ack/5)

	var begun *config.Experiment
	var refusal error
	if wire.Fails(err, wire.Refused) {
		refusal = problem.New("%w%s", err, format.Describe(format.Differences(found.Spec, e.Spec)))
		begun = pinned(e, found.Identity, found.Pins)
	} else if queued, _, err := wire.LookupSoon(ctx, js, record.Name.TaskStream()); err == nil {
		begun = asQueued(ctx, js, e, queued)
	}

	if begun == nil || begun == e {
		return beginning{experiment: e, record: record, emptyFolder: found.Empty}, refusal
	}
	return beginning{experiment: begun, record: newRecord(begun, o)}, nil
}

// reserveName returns the queue of the experiment, which it creates unless the same one is under way. asked is the
// identity that the spec had before it was pinned.
func reserveName(
	ctx context.Context, js jetstream.JetStream, wanted wire.Record, spec []byte, asked string, storage jetstream.StorageType,
) (wire.Record, jetstream.Stream, error) {
	name := wanted.Name
	inUse := func(why string) error {
		return problem.New("the name %s is in use on the broker, %s; change `name`, or free it with `zealot cancel %s`", name, why, name)
	}
	known, queue, err := wire.Lookup(ctx, js, name.TaskStream())
	retained := false
	if errors.Is(err, wire.ErrGone) {
		known, _, err = wire.Lookup(ctx, js, name.FrameStream())
		retained = err == nil && known.Retain
	}
	failedUnpinned := known.Failure != "" && known.Identity == asked // no sink was there to tell of the folder
	switch {
	case err != nil && !errors.Is(err, wire.ErrGone):
		return wanted, nil, wire.Unreachable(name, err)
	case (queue != nil || retained) && known.Identity != wanted.Identity && !failedUnpinned:
		return wanted, nil, inUse("by another spec" + format.Describe(format.Differences(queuedSpec(ctx, js, name), spec)))
	case queue != nil && known.Failure == "" && known.Sinks != wanted.Sinks:
		return wanted, nil, inUse("by a run that writes elsewhere")
	case queue != nil && known.Failure == "":
		return known, queue, nil
	case retained:
		wanted.Retain = true
	case err == nil:
		if err := wire.Remove(ctx, js, name, false); err != nil {
			return wanted, nil, err
		}
	}
	queue, err = wanted.CreateQueue(ctx, js, storage)
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		return reserveName(ctx, js, wanted, spec, asked, storage) // another submit was quicker
	}
	return wanted, queue, explainRefusal(wanted, err)
}

// queuedSpec returns the stored spec of an experiment on the broker, or nil.
func queuedSpec(ctx context.Context, js jetstream.JetStream, name wire.Name) []byte {
	var spec bytes.Buffer
	objects, err := wire.OpenObjects(ctx, js, name, "")
	if err != nil || objects.Copy(ctx, &spec, objects.Files[0]) != nil {
		return nil
	}
	return spec.Bytes()
}
