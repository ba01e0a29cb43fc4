package producer_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/wire"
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
