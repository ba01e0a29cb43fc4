package sinks

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/zeebo/xxh3"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/broker"
	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/producer/stream"
	"github.com/zealot-sim/zealot/sinks/dataset"
	"github.com/zealot-sim/zealot/sinks/live"
)

// lab is a real broker with the services in this process.
type lab struct {
	*testing.T
	ctx    context.Context
	server *broker.Server
	nc     *nats.Conn
}

func newLab(t *testing.T) *lab {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	t.Cleanup(cancel)
	l := &lab{T: t, ctx: ctx, server: testkit.Must(broker.Start(broker.Options{Listen: "127.0.0.1:0", Store: t.TempDir()}))}
	t.Cleanup(l.server.Stop)
	l.nc = l.connect()
	return l
}

func (l *lab) connect() *nats.Conn {
	nc := testkit.Must(l.server.Connect())
	l.Cleanup(nc.Close)
	return nc
}

func (l *lab) sink(s *Sink) *Sink {
	s.Root = filepath.Join(l.TempDir(), "root")
	l.Cleanup(testkit.Must(s.Start(l.connect())))
	return s
}

func (l *lab) runner(workers int) (stop func()) {
	ctx, cancel := context.WithCancel(l.ctx)
	var done sync.WaitGroup
	nc := l.connect()
	done.Go(func() { _ = (&producer.Runner{Workers: workers}).Serve(ctx, nc) })
	stop = func() { cancel(); done.Wait() }
	l.Cleanup(stop)
	return stop
}

func spec(name string, settings ...string) *config.Experiment {
	return testkit.Must(config.Load("starter", append([]string{"name=" + name, "runs=20"}, settings...)...))
}

func (l *lab) submit(e *config.Experiment, o producer.Options) (wait func() error) {
	tracker := testkit.Must(producer.Track(l.nc, e.Name))
	submission := testkit.Must(producer.Submit(l.ctx, l.nc, e, o))
	return func() error { return tracker.Wait(l.ctx, submission) }
}

func (l *lab) awaitStatus(waitingFor string) {
	l.Helper()
	for !strings.HasSuffix(testkit.Must(producer.Status(l.ctx, l.nc, "a", 300*time.Millisecond))[0].WaitingFor, waitingFor) {
		testkit.Check(l, l.ctx.Err())
	}
}

func (l *lab) checkDataset(dir string) {
	l.Helper()
	if faults := testkit.Must(testkit.Must(dataset.Open(dir)).Verify(l.ctx, dataset.Checks{Resimulate: true})); len(faults) > 0 {
		l.Errorf("%+v", faults)
	}
}

// hooked runs a function before each file is created.
type hooked struct {
	disk.FS
	before func() error
}

func (h hooked) Create(name string) (disk.File, error) {
	if err := h.before(); err != nil {
		return nil, err
	}
	return h.FS.Create(name)
}

func hook(before func() error) func(disk.FS) disk.FS {
	return func(fsys disk.FS) disk.FS { return hooked{fsys, before} }
}

func TestStatusSaysWhatIsMissingAndAFullDiskOnlyDelays(t *testing.T) {
	l := newLab(t)
	wait := l.submit(spec("a"), producer.Options{})
	l.awaitStatus("no runner; no sink")
	l.runner(1)
	var created, room atomic.Int32
	room.Store(3)
	s := l.sink(&Sink{wrap: hook(func() error {
		if created.Add(1) > room.Load() {
			return syscall.ENOSPC
		}
		return nil
	})})
	l.awaitStatus("the sink's disk is full")
	if _, err := producer.Submit(l.ctx, l.nc, spec("a", "seed=2"), producer.Options{}); err == nil || !strings.Contains(err.Error(), "another spec") {
		t.Errorf("another spec under the name: %v", err)
	}
	l.submit(spec("a"), producer.Options{})
	room.Store(1 << 30)
	testkit.Check(t, wait())
	l.checkDataset(filepath.Join(s.Root, "a"))
	if left := testkit.Must(wire.JetStream(l.nc).AccountInfo(l.ctx)).Streams; left != 0 {
		t.Errorf("%d streams are left", left)
	}
}

func TestASlowSinkHoldsEightRunnersWithinTheLimit(t *testing.T) {
	l := newLab(t)
	for range 8 {
		l.runner(1)
	}
	var fullest atomic.Uint64
	s := l.sink(&Sink{Workers: 1, wrap: hook(func() error {
		time.Sleep(300 * time.Millisecond)
		fullest.Store(max(fullest.Load(), testkit.Must(wire.JetStream(l.nc).AccountInfo(l.ctx)).Memory))
		return nil
	})})
	// Each run has two million events of 27 bytes, and so is larger than the stream.
	e := spec("a", "runs=3", "graph={model: complete, n: 70000}", "until=60")
	testkit.Check(t, l.submit(e, producer.Options{Buffer: producer.MinBuffer})())
	if got := fullest.Load(); got > producer.MinBuffer+codec.MaxFrameBytes || got < producer.MinBuffer/2 {
		t.Errorf("the broker held up to %d bytes, under a limit of %d", got, producer.MinBuffer)
	}
	l.checkDataset(filepath.Join(s.Root, "a"))
}

func TestALongExperimentDoesNotStarveAShortOne(t *testing.T) {
	l := newLab(t)
	s := l.sink(new(Sink))
	long := l.submit(spec("long", "runs=200000", "graph.n=20000", "graph.p=0.001", "until=3"), producer.Options{})
	l.runner(1)
	testkit.Check(t, l.submit(spec("short"), producer.Options{})())
	l.checkDataset(filepath.Join(s.Root, "short"))
	testkit.Check(t, producer.Cancel(l.ctx, l.nc, "long"))
	if err := long(); err == nil || !strings.Contains(err.Error(), "cancelled") {
		t.Error(err)
	}
}

func TestATaskThatAlwaysFailsStopsItsExperiment(t *testing.T) {
	l := newLab(t)
	testkit.Must(l.nc.Subscribe("zealot.a.sink.*", func(m *nats.Msg) {
		var reply wire.Reply
		if strings.Contains(string(m.Data), `"seal"`) {
			reply.Failure = &wire.Failure{Kind: wire.Refused, Message: "the cause"}
		}
		_ = m.Respond(wire.Encode(reply))
	}))
	l.runner(1)
	if err := l.submit(spec("a"), producer.Options{})(); err == nil || !strings.Contains(err.Error(), "fails every time: the cause") {
		t.Error(err)
	}
	l.awaitStatus("the cause")
}

func TestARunnerOfAnotherEngineTakesNoTask(t *testing.T) {
	l := newLab(t)
	l.sink(new(Sink))
	l.runner(1)
	e := spec("a")
	e.Engine = 2
	l.submit(e, producer.Options{})
	l.awaitStatus("no runner of engine version 2 (one has version 1)")
	testkit.Check(t, l.submit(spec("b"), producer.Options{})())
	if done := testkit.Must(producer.Status(l.ctx, l.nc, "a", 0))[0].Done; done != 0 {
		t.Errorf("%d tasks are done", done)
	}
}

func TestMalformedSealsAreRefusedAndTheSinkGoesOn(t *testing.T) {
	l := newLab(t)
	s, js := l.sink(new(Sink)), wire.JetStream(l.nc)
	wait := l.submit(spec("a"), producer.Options{})
	record, _, err := wire.Lookup(l.ctx, js, wire.Name("a").TaskStream())
	testkit.Check(t, err)
	testkit.Must(wire.Ask(l.ctx, l.nc, record, wire.Request{Op: wire.OpOpen}, time.Minute))
	before := testkit.Tree(filepath.Dir(s.Root))

	const subject = "zealot.a.frames.runs.0.2.X.0"
	rows := table.New(table.Runs)
	table.AddRow(rows, 0, 1, 1, 0, 1.0)
	sound := testkit.Must(new(codec.FrameEncoder).Encode(rows))
	seal := func(data []byte, change func(*wire.Request)) wire.Request {
		r := wire.Request{Op: wire.OpSeal, Partition: "default", Subject: subject, Rows: 1, Checksum: xxh3.HashSeed(data, 0)}
		r.Sequences = []uint64{testkit.Must(js.Publish(l.ctx, subject, data)).Sequence}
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
		if _, err := wire.Ask(l.ctx, l.nc, record, request, time.Minute); !wire.Fails(err, wire.Refused) && !wire.Fails(err, wire.Lost) {
			t.Errorf("%s: %v", name, err)
		}
	}
	for subject, body := range map[string][]byte{"zealot.a.sink.shared": []byte("{"), "zealot./x.sink.shared": wire.Encode(wire.Request{Op: wire.OpOpen, Digest: record.Digest})} {
		if reply := testkit.Must(l.nc.Request(subject, body, time.Minute)); !strings.Contains(string(reply.Data), "malformed") {
			t.Errorf("%s: %s", subject, reply.Data)
		}
	}
	if !maps.Equal(before, testkit.Tree(filepath.Dir(s.Root))) {
		t.Error("a refused request wrote a file")
	}
	l.runner(2)
	testkit.Check(t, wait())
	l.checkDataset(filepath.Join(s.Root, "a"))
}

func TestASinkRefusesAFolderWithOtherFiles(t *testing.T) {
	l := newLab(t)
	s := l.sink(new(Sink))
	testkit.Check(t, os.MkdirAll(filepath.Join(s.Root, "a"), 0o700))
	testkit.Write(s.Root, "a/notes.txt", "mine")
	if _, err := producer.Submit(l.ctx, l.nc, spec("a"), producer.Options{}); err == nil || !strings.Contains(err.Error(), "notes.txt") || len(testkit.Tree(s.Root)) != 1 {
		t.Error(err)
	}
}

// A reader that stalls for longer than its backlog lasts must get every event from a second source, or say what it missed.
func TestAStalledReaderMendsOrReportsItsGaps(t *testing.T) {
	for _, source := range []string{"folder", "retained", "none"} {
		t.Run(source, func(t *testing.T) {
			l := newLab(t)
			s := l.sink(new(Sink))
			options, dir := stream.Options{FromStart: true}, filepath.Join(s.Root, "a")
			if source == "folder" {
				options.Store = live.Folder(dir)
			}
			wait := sync.OnceValue(l.submit(spec("a", "runs=1600", "graph={model: complete, n: 100}"), producer.Options{Retain: source == "retained"}))
			stop := l.runner(2)
			next, seen, missed := map[int]int64{}, int64(0), int64(0)
			for event, err := range testkit.Must(stream.Subscribe(l.connect(), "a", options)).Events(l.ctx) {
				if gap, ok := errors.AsType[*stream.Gap](err); ok {
					missed += gap.Rows
					continue
				}
				if testkit.Check(t, err); seen == 0 {
					stop() // its tasks are done again, and their rows repeated
					l.runner(2)
					testkit.Check(t, wait())
				}
				if event.Seq < next[event.Run] || (event.Seq > next[event.Run] && missed == 0) {
					t.Fatalf("run %d goes from seq %d to %d", event.Run, next[event.Run]-1, event.Seq)
				}
				next[event.Run], seen = event.Seq+1, seen+1
			}
			if total := testkit.Must(dataset.Open(dir)).Manifest.Tables["events"].Rows; seen+missed != total || (missed > 0) != (source == "none") {
				t.Errorf("saw %d and missed %d of %d", seen, missed, total)
			}
		})
	}
}
