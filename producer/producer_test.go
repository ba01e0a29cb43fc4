package producer_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/sinks"
)

func TestALongExperimentDoesNotStarveAShortOne(t *testing.T) {
	l := lab.New(t)
	l.Sink(new(sinks.Sink))
	long := l.Submit(lab.Starter("long", "runs=200000", "graph.n=20000", "graph.p=0.001", "until=3"), producer.Options{})
	l.Runner(&producer.Runner{Workers: 1})
	testkit.Check(t, l.Submit(lab.Starter("short"), producer.Options{})())
	lab.Verify(t, l.Dir("short"))
	testkit.Check(t, producer.Cancel(l.Ctx, l.Conn, "long"))
	if err := long(); err == nil || !strings.Contains(err.Error(), "cancelled") {
		t.Error(err)
	}
}

func TestATaskThatAlwaysFailsStopsItsExperiment(t *testing.T) {
	l := lab.New(t)
	testkit.Must(l.Conn.Subscribe("zealot.a.sink.*", func(m *nats.Msg) {
		var reply wire.Reply
		if strings.Contains(string(m.Data), `"seal"`) {
			reply.Failure = &wire.Failure{Kind: wire.Refused, Message: "the cause"}
		}
		_ = m.Respond(wire.Encode(reply))
	}))
	l.Runner(&producer.Runner{Workers: 1})
	if err := l.Submit(lab.Starter("a"), producer.Options{})(); err == nil || !strings.Contains(err.Error(), "fails every time: the cause") {
		t.Error(err)
	}
	l.AwaitStatus("a", "the cause")
}

func TestARunnerTakesNoTaskOfAVersionThatItLacks(t *testing.T) {
	l := lab.New(t)
	l.Sink(new(sinks.Sink))
	l.Runner(&producer.Runner{Workers: 1})
	newerEngine := lab.Starter("engine")
	newerEngine.Engine = engine.Version + 1
	l.Submit(newerEngine, producer.Options{})
	l.AwaitStatus("engine", fmt.Sprintf("no runner of engine version %d (one has version %d)", engine.Version+1, engine.Version))

	testkit.Check(t, l.Submit(lab.Starter("b"), producer.Options{})())
	if done := testkit.Must(producer.Status(l.Ctx, l.Conn, "engine", 0))[0].Done; done != 0 {
		t.Errorf("%d tasks are done", done)
	}
}

func TestStatusSaysThatARunnerOfTheFirstReleaseLacksTheFormat(t *testing.T) {
	l := lab.New(t)
	l.Sink(new(sinks.Sink))
	testkit.Must(l.Conn.Subscribe("zealot.a.services", func(m *nats.Msg) { _ = m.Respond([]byte(`{"engine": 1}`)) }))
	l.Submit(lab.Starter("a", "engine=1"), producer.Options{})
	l.AwaitStatus("a", fmt.Sprintf("no runner of format version %d (one has version 1)", format.Newest().Version))
}

func TestATrackerLeavesNoSubscription(t *testing.T) {
	l := lab.New(t)
	l.Sink(new(sinks.Sink))
	testkit.Check(t, l.Conn.Flush())
	_, _ = l.Conn.Request("nobody", nil, time.Second) // the connection keeps one subscription for all replies
	before := l.Conn.NumSubscriptions()

	tracker := testkit.Must(producer.Track(l.Conn, "a"))
	submission := testkit.Must(producer.Submit(l.Ctx, l.Conn, lab.Starter("a"), producer.Options{}))
	interrupted, cancel := context.WithCancel(l.Ctx)
	cancel()
	if err := tracker.Wait(interrupted, submission); err == nil || l.Conn.NumSubscriptions() != before {
		t.Errorf("an interrupted wait gives %v, and leaves %d subscriptions", err, l.Conn.NumSubscriptions()-before)
	}

	l.Runner(&producer.Runner{Workers: 1})
	testkit.Check(t, tracker.Wait(l.Ctx, submission))
	testkit.Must(producer.Track(l.Conn, "b")).Close()
	if left := l.Conn.NumSubscriptions() - before; left != 0 {
		t.Errorf("%d subscriptions are left", left)
	}
}

func studyOfTheFirstRelease(l *lab.Lab) *config.Experiment {
	testkit.Must(0, os.CopyFS(l.Dir("unfinished"), os.DirFS(testkit.Data("format1/unfinished"))))
	return testkit.Must(config.Load(testkit.Data("format1/studies/unfinished.yaml")))
}

func TestServicesFinishAFolderInItsOwnFormat(t *testing.T) {
	l := lab.New(t)
	e := studyOfTheFirstRelease(l)
	l.Sink(new(sinks.Sink))
	l.Runner(new(producer.Runner))
	testkit.Check(t, l.Submit(e, producer.Options{})())
	lab.Verify(t, l.Dir(e.Name))
	if got := lab.Open(t, l.Dir(e.Name)).Format; got != 1 {
		t.Errorf("the folder has format %d", got)
	}
}

func TestAStudySubmittedBeforeAnySinkSaysHowToGoOn(t *testing.T) {
	l := lab.New(t)
	e := studyOfTheFirstRelease(l)
	wait := l.Submit(e, producer.Options{})
	l.Sink(new(sinks.Sink))
	l.Runner(new(producer.Runner))
	testkit.Fails(t, wait(), "submit it again now")
	testkit.Check(t, l.Submit(e, producer.Options{})())
	lab.Verify(t, l.Dir(e.Name))
}

func TestSubmittingAgainKeepsTheFormatOfTheQueue(t *testing.T) {
	l := lab.New(t)
	l.Submit(lab.Starter("a", "format_version=1"), producer.Options{})
	wait := l.Submit(lab.Starter("a"), producer.Options{})
	l.Sink(new(sinks.Sink))
	l.Runner(&producer.Runner{Only: lab.Starter("a")})
	testkit.Check(t, wait())
	if got := lab.Open(t, l.Dir("a")).Format; got != 1 {
		t.Errorf("the folder has format %d", got)
	}
}

func TestAFolderOfManyNetworkFilesIsResumed(t *testing.T) {
	l := lab.New(t)
	dir, files := t.TempDir(), []string{}
	for i := range 12 { // with so many columns that their readings take more than a stream's metadata can
		header := "source,target" + strings.Repeat(",remark_"+strings.Repeat("x", 200), 60)
		files = append(files, testkit.Write(dir, fmt.Sprint(i, ".csv"), fmt.Sprintf("%s\na,b%d\n", header, i)))
	}
	spec := "{name: many, runs: 1, sweep: {graph.file: [" + strings.Join(files, ", ") + "]}}"
	testkit.Check(t, zealot.Run(t.Context(), lab.Parse(t, spec, "engine=2"), l.Dir("many"), zealot.Options{}))
	testkit.Check(t, os.Remove(filepath.Join(l.Dir("many"), "manifest.json")))

	l.Sink(new(sinks.Sink))
	l.Submit(lab.Parse(t, spec), producer.Options{})
	wait := l.Submit(lab.Parse(t, spec), producer.Options{})
	l.Runner(&producer.Runner{Only: lab.Parse(t, spec)})
	testkit.Check(t, wait())
	lab.Verify(t, l.Dir("many"))
}

func TestAFarRunnerTakesTasksAheadAndGivesThemBackWhenItsWorkIsLong(t *testing.T) {
	l := lab.New(t)
	l.Sink(new(sinks.Sink))
	e, stuck := lab.Starter("a", "sweep={graph.n: [100, 101, 102]}"), make(chan struct{})
	wait := l.Submit(e, producer.Options{})
	l.FarRunner(&producer.Runner{Workers: 1, Unwatched: func() bool { <-stuck; return false }}, 50*time.Millisecond)
	release := sync.OnceFunc(func() { close(stuck) })
	defer release()

	tasks := testkit.Must(wire.JetStream(l.Conn).Consumer(l.Ctx, wire.Name("a").TaskStream(), wire.TaskConsumer))
	testkit.Eventually(t, "it has taken several", func() bool { return testkit.Must(tasks.Info(l.Ctx)).Delivered.Consumer > 1 })
	l.Runner(&producer.Runner{Workers: 1})
	testkit.Eventually(t, "the other has done all but one", func() bool {
		return testkit.Must(producer.Status(l.Ctx, l.Conn, "a", 0))[0].Done == len(e.Tasks)-1
	})
	release()
	testkit.Check(t, wait())
	lab.Verify(t, l.Dir("a"))
}

func TestPrivateFramesGiveTheSameFilesAndReachNoViewer(t *testing.T) {
	l := lab.New(t)
	e := lab.Starter("a", "runs=400", "interventions=[{at: 10.1, count: 3, mode: add}]")
	l.Sink(new(sinks.Sink))
	live := testkit.Must(l.Conn.SubscribeSync("zealot.a.live.*.>"))
	var frames atomic.Int64
	l.Runner(&producer.Runner{Unwatched: func() bool { return frames.Add(1)%3 != 0 }})
	testkit.Check(t, l.Submit(e, producer.Options{})())
	testkit.SameFiles(t, l.Dir("a"), lab.Run(t, e))

	seen, _, _ := live.Pending()
	if int64(seen) != frames.Load()/3 {
		t.Errorf("a viewer has got %d of %d frames", seen, frames.Load())
	}
	for range seen {
		testkit.Must(ipc.NewReader(bytes.NewReader(testkit.Must(live.NextMsg(time.Second)).Data)))
	}
}

func TestAnExperimentWhoseSpecIsGoneFromTheBroker(t *testing.T) {
	l := lab.New(t)
	l.Sink(new(sinks.Sink))
	js, name := wire.JetStream(l.Conn), wire.Name("a")
	wait := l.Submit(lab.Starter("a"), producer.Options{})
	testkit.Check(t, js.DeleteObjectStore(l.Ctx, name.Bucket()))
	stop := l.Runner(new(producer.Runner))
	l.AwaitStatus("a", "submit it again")
	l.Submit(lab.Starter("a"), producer.Options{})
	testkit.Check(t, wait())
	stop()

	// A runner that dies while it clears the broker leaves this: the queue, with the message to finish.
	wait = l.Submit(lab.Starter("a"), producer.Options{})
	testkit.Check(t, js.DeleteObjectStore(l.Ctx, name.Bucket()))
	testkit.Check(t, testkit.Must(js.Stream(l.Ctx, name.TaskStream())).Purge(l.Ctx, jetstream.WithPurgeSubject(name.Subject("tasks", "*"))))
	l.Runner(new(producer.Runner))
	testkit.Check(t, wait())
}

func TestStatusCountsNoTaskThatWasNeverQueued(t *testing.T) {
	l := lab.New(t)
	js, r := wire.JetStream(l.Conn), wire.Record{Name: "a", ID: "x", Format: 2, Tasks: 5, Sinks: wire.SharedSinks, Replicas: 1}
	testkit.Must(r.CreateQueue(l.Ctx, js, jetstream.MemoryStorage))
	testkit.Check(t, wire.Enqueue(l.Ctx, js, []string{r.Name.TaskSubject(0)}, wire.Ticket{}))
	if s := testkit.Must(producer.Status(l.Ctx, l.Conn, "a", 0))[0]; s.Done != 0 || !strings.HasSuffix(s.WaitingFor, "submit it again") {
		t.Errorf("the status is %+v", s)
	}
}

func TestSubmittingAgainJustAsTheExperimentEnds(t *testing.T) {
	l := lab.New(t)
	js, name := wire.JetStream(l.Conn), wire.Name("a")
	l.Submit(lab.Starter("a"), producer.Options{})

	// A submit waits for viewers between finding the queue and filling it, so this one can take the queue away just then.
	nc := l.Connect()
	viewer := testkit.Must(nc.Subscribe(name.Subject("wanted"), func(m *nats.Msg) {
		if err := wire.Remove(l.Ctx, js, name, false); err != nil {
			t.Error(err)
		}
		_ = m.Sub.Unsubscribe()
		_ = m.Respond(nil)
	}))
	testkit.Check(t, nc.Flush())
	wait := l.Submit(lab.Starter("a"), producer.Options{})
	if viewer.IsValid() {
		t.Fatal("the queue was never taken away")
	}

	l.Sink(new(sinks.Sink))
	l.Runner(new(producer.Runner))
	testkit.Check(t, wait())
	lab.Verify(t, l.Dir("a"))
}
