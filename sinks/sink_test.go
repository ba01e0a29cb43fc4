package sinks_test

import (
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/sinks"
)

// hooked runs a function before each file is committed.
type hooked struct {
	store.Store
	before func() error
}

func (h hooked) Commit(name string, write func(io.Writer) error) error {
	if err := h.before(); err != nil {
		return err
	}
	return h.Store.Commit(name, write)
}

func withHook(s *sinks.Sink, before func() error) *sinks.Sink {
	s.WrapFolders(func(fsys store.Store) store.Store { return hooked{fsys, before} })
	return s
}

func TestStatusSaysWhatIsMissingAndAFullDiskOnlyDelays(t *testing.T) {
	l := lab.New(t)
	wait := l.Submit(lab.Starter("a"), producer.Options{})
	l.AwaitStatus("a", "no runner; no sink")
	l.Runner(&producer.Runner{Workers: 1})
	var created, room atomic.Int32
	room.Store(3)
	l.Sink(withHook(new(sinks.Sink), func() error {
		if created.Add(1) > room.Load() {
			return syscall.ENOSPC
		}
		return nil
	}))
	l.AwaitStatus("a", "the sink's disk is full")
	if _, err := producer.Submit(l.Ctx, l.Conn, lab.Starter("a", "seed=2"), producer.Options{}); err == nil || !strings.Contains(err.Error(), "another spec") {
		t.Errorf("another spec under the name: %v", err)
	}
	l.Submit(lab.Starter("a"), producer.Options{})
	room.Store(1 << 30)
	testkit.Check(t, wait())
	lab.Verify(t, l.Dir("a"))
	if left := testkit.Must(wire.JetStream(l.Conn).AccountInfo(l.Ctx)).Streams; left != 0 {
		t.Errorf("%d streams are left", left)
	}
}

func TestASlowSinkHoldsEightRunnersWithinTheLimit(t *testing.T) {
	l := lab.New(t)
	for range 8 {
		l.Runner(&producer.Runner{Workers: 1})
	}
	var fullest atomic.Uint64
	l.Sink(withHook(&sinks.Sink{Workers: 1}, func() error {
		time.Sleep(300 * time.Millisecond)
		fullest.Store(max(fullest.Load(), testkit.Must(wire.JetStream(l.Conn).AccountInfo(l.Ctx)).Memory))
		return nil
	}))
	// Each run has two million events of 27 bytes, and so is larger than the stream.
	e := lab.Starter("a", "runs=3", "graph={model: complete, n: 70000}", "until=60")
	testkit.Check(t, l.Submit(e, producer.Options{Buffer: producer.MinBuffer})())
	if got := fullest.Load(); got > producer.MinBuffer+codec.MaxFrameBytes || got < producer.MinBuffer/2 {
		t.Errorf("the broker held up to %d bytes, under a limit of %d", got, producer.MinBuffer)
	}
	lab.Verify(t, l.Dir("a"))
}

func TestMalformedSealsAreRefusedAndTheSinkGoesOn(t *testing.T) {
	l := lab.New(t)
	l.Sink(new(sinks.Sink))
	js := wire.JetStream(l.Conn)
	wait := l.Submit(lab.Starter("a"), producer.Options{})
	record, _, err := wire.Lookup(l.Ctx, js, wire.Name("a").TaskStream())
	testkit.Check(t, err)
	testkit.Must(wire.Ask(l.Ctx, l.Conn, record, wire.Request{Op: wire.OpOpen}, time.Minute))
	before := testkit.Tree(filepath.Dir(l.Root))

	const subject = "zealot.a.frames.runs.0.2.X.0"
	rows := table.New(format.Newest().Table(table.Runs))
	testkit.AddRow(rows, 0, 1, 1, 0, 1.0, 0, 1, 1.0, 1.0)
	sound := testkit.Must(new(codec.FrameEncoder).Append(nil, rows))
	seal := func(data []byte, change func(*wire.Request)) wire.Request {
		r := wire.Request{Op: wire.OpSeal, Partition: "default", Subject: subject, Rows: 1, Checksum: xxh3.HashSeed(data, 0)}
		r.Sequences = []uint64{testkit.Must(js.Publish(l.Ctx, subject, data)).Sequence}
		change(&r)
		return r
	}
	for name, request := range map[string]wire.Request{
		"a path":         seal(sound, func(r *wire.Request) { r.Partition = "x/../../../../out" }),
		"another stream": seal(sound, func(r *wire.Request) { r.Subject = "zealot.b.frames.runs.0.2.X.0" }),
		"no such table":  seal(sound, func(r *wire.Request) { r.Subject = "zealot.a.frames.secrets.0.2.X.0" }),
		"too many rows":  seal(sound, func(r *wire.Request) { r.Rows = 1 << 40 }),
		"a checksum":     seal(sound, func(r *wire.Request) { r.Checksum++ }),
		"a lost frame":   seal(sound, func(r *wire.Request) { r.Sequences[0] = 999 }),
		"absent parts":   seal(sound, func(r *wire.Request) { r.Parts = map[string]int{"events": 1 << 40} }),
		"garbage":        seal([]byte("not Arrow"), func(*wire.Request) {}),
		"a check's path": {Op: wire.OpCheck, Table: "runs", Partition: "../x"},
		"no such op":     {Op: "format"},
	} {
		if _, err := wire.Ask(l.Ctx, l.Conn, record, request, time.Minute); !wire.Fails(err, wire.Refused) && !wire.Fails(err, wire.Lost) {
			t.Errorf("%s: %v", name, err)
		}
	}
	for subject, body := range map[string][]byte{"zealot.a.sink.shared": []byte("{"), "zealot./x.sink.shared": wire.Encode(wire.Request{Op: wire.OpOpen, Identity: record.Identity})} {
		if reply := testkit.Must(l.Conn.Request(subject, body, time.Minute)); !strings.Contains(string(reply.Data), "malformed") {
			t.Errorf("%s: %s", subject, reply.Data)
		}
	}
	if !maps.Equal(before, testkit.Tree(filepath.Dir(l.Root))) {
		t.Error("a refused request wrote a file")
	}
	l.Runner(&producer.Runner{Workers: 2})
	testkit.Check(t, wait())
	lab.Verify(t, l.Dir("a"))
}

func TestASinkRefusesAFolderWithOtherFiles(t *testing.T) {
	l := lab.New(t)
	l.Sink(new(sinks.Sink))
	testkit.Check(t, os.MkdirAll(l.Dir("a"), 0o700))
	testkit.Write(l.Root, "a/notes.txt", "mine")
	if _, err := producer.Submit(l.Ctx, l.Conn, lab.Starter("a"), producer.Options{}); err == nil || !strings.Contains(err.Error(), "notes.txt") || len(testkit.Tree(l.Root)) != 1 {
		t.Error(err)
	}
}

func TestASinkMayBeStoppedTwice(t *testing.T) {
	l := lab.New(t)
	stop := l.Sink(new(sinks.Sink))
	stop()
	stop()
	if _, err := l.Conn.Request("zealot.a.sink.shared", nil, time.Second); err == nil {
		t.Error("a stopped sink answers")
	}
}

func TestASinkServiceNeverWritesIntoAFolderThatWasReplaced(t *testing.T) {
	l := lab.New(t)
	other := lab.Run(t, lab.Starter("a", "seed=2"))
	aside := filepath.Join(t.TempDir(), "aside")
	var created atomic.Int32
	l.Sink(withHook(new(sinks.Sink), func() error {
		if created.Add(1) == 2 { // the sink's other workers write on meanwhile, and notice nothing until the old folder goes
			testkit.Check(t, os.Rename(l.Dir("a"), aside))
			testkit.Check(t, os.CopyFS(l.Dir("a"), os.DirFS(other)))
			testkit.Eventually(t, "the old folder is removed", func() bool { return os.RemoveAll(aside) == nil })
		}
		return nil
	}))
	l.Runner(&producer.Runner{Workers: 1})
	testkit.Fails(t, l.Submit(lab.Starter("a"), producer.Options{})(), "another spec")
	testkit.SameFiles(t, l.Dir("a"), other)
}
