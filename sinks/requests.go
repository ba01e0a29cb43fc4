package sinks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

func (s *Sink) answer(ctx context.Context, m *nats.Msg) (reply wire.Reply) {
	name, request := wire.NameIn(m.Subject), wire.Request{}
	err := wire.Refuse("malformed request")
	if name.Valid() && json.Unmarshal(m.Data, &request) == nil && len(request.Identity) == 64 {
		reply, err = s.handle(ctx, name, request)
	}
	if err == nil {
		if request.Op == wire.OpSeal || request.Op == wire.OpFinish {
			s.monitor.Note(name, aboutFolder, wire.Trouble{})
		}
		return reply
	}
	s.refusals.Add(1)
	s.Log.Warn("request failed", "experiment", name, "op", request.Op, "cause", err)
	if failure, known := errors.AsType[*wire.Failure](err); known {
		return wire.Reply{Failure: failure}
	}
	if problem.Is(err) {
		return s.refuseFolder(name, request.Op, err)
	}
	return wire.Reply{Failure: &wire.Failure{Kind: wire.Passing, Message: s.noteTrouble(name, err)}}
}

// refuseFolder also says what the folder holds, as that may be the same experiment, begun by an earlier release.
func (s *Sink) refuseFolder(name wire.Name, op string, cause error) wire.Reply {
	state, _ := format.StateOf(s.view(name)) // the refusal stands without it
	reply := wire.Reply{Identity: state.Identity(), Pins: state.Pins()}
	const maxSpecBytes = 16 << 10
	if state.Spec != nil && len(state.Spec.Source) <= maxSpecBytes {
		reply.Spec = state.Spec.Source
	}

	message := fmt.Sprintf("the sink refuses its folder for %s: %v", name, cause)
	if op == wire.OpOpen && reply.Pins != nil { // no sink was there when it was submitted
		message += ". If an earlier release began it from the same spec, submit it again now"
	}
	reply.Failure = &wire.Failure{Kind: wire.Refused, Message: message}
	return reply
}

// encodeWithin leaves out the pins of a folder that has so many network files that no message could hold their readings.
func encodeWithin(limit int64, reply wire.Reply) []byte {
	encoded := wire.Encode(reply)
	if int64(len(encoded)) <= limit || reply.Failure == nil {
		return encoded
	}
	message := reply.Failure.Message + ". To go on with what the folder holds, submit its own spec.yaml"
	return wire.Encode(wire.Reply{Identity: reply.Identity, Failure: &wire.Failure{Kind: reply.Failure.Kind, Message: message}})
}

// noteTrouble remembers a failure to write for `zealot status`, and returns the message for the runner.
func (s *Sink) noteTrouble(name wire.Name, err error) (message string) {
	switch {
	case disk.IsFull(err):
		message = "the sink's disk is full"
	case errors.As(err, new(*fs.PathError)), errors.As(err, new(*os.LinkError)), errors.Is(err, store.ErrClaimed):
		message = "the sink cannot write: " + err.Error()
	default:
		return err.Error()
	}
	s.monitor.NoteForAWhile(name, aboutFolder, wire.Trouble{Cause: message, Severity: wire.Faulty})
	s.open.Delete(name) // the folder may be gone
	if s.OnError != nil {
		s.OnError(err)
	}
	return message
}

func (s *Sink) handle(ctx context.Context, name wire.Name, r wire.Request) (reply wire.Reply, err error) {
	if r.Op != wire.OpSeal { // which takes a worker for each part
		defer s.takeWorker()()
	}
	if r.Op == wire.OpDone || r.Op == wire.OpFinish {
		reply, err = s.lookAtFolder(name, r.Identity)
		if err != nil || reply.Whole || r.Op == wire.OpDone {
			return reply, err
		}
		reply = wire.Reply{}
	}
	if own := s.monitor.Worst(""); own.Severity == wire.Barred {
		return reply, &wire.Failure{Kind: wire.Passing, Message: own.Cause}
	}
	t, err := s.target(ctx, name, r)
	if err != nil {
		return reply, err
	}
	release, err := s.share(t.store)
	if err != nil {
		return reply, err
	}
	defer release()
	switch r.Op {
	case wire.OpOpen:
	case wire.OpCheck:
		last := format.Part{Table: t.Table(r.Table), Partition: r.Partition, Task: r.Task, Number: format.Last}
		if !last.Valid() {
			return reply, wire.Refuse("malformed request: it names no task's file")
		}
		reply.Whole, err = t.Whole(last)
	case wire.OpSeal:
		err = s.seal(ctx, t, r)
	case wire.OpFinish:
		var manifest *format.Manifest
		manifest, reply.Missing, err = t.Finish(string(name))
		if manifest != nil && err == nil {
			reply.Whole, reply.Totals = true, wire.TotalsOf(manifest)
			s.open.Delete(name)
			s.Log.Info("finished a dataset", "experiment", name, "events", reply.Events+reply.Moves)
		}
	default:
		err = wire.Refuse("malformed request: unknown op")
	}
	return reply, err
}

// lookAtFolder says whether a dataset is finished. It asks the folder alone, as the object store may be gone by now.
func (s *Sink) lookAtFolder(name wire.Name, identity string) (wire.Reply, error) {
	state, err := format.StateOf(s.view(name))
	if err != nil {
		return wire.Reply{}, err
	}
	if err := state.Admits(identity); err != nil {
		return wire.Reply{}, err
	}
	if state.Manifest == nil {
		return wire.Reply{Empty: !state.HasRows()}, nil
	}

	s.open.Delete(name)
	return wire.Reply{Whole: true, Totals: wire.TotalsOf(state.Manifest)}, s.settle(name)
}
