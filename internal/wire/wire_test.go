package wire

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/internal/broker"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestAnAddressSurvivesItsSubject(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		number := rapid.IntRange(0, 1e6)
		want := Address{
			Table: rapid.SampledFrom(format.Newest().Tables).Draw(t, "table").Name, Attempt: rapid.StringMatching(`[A-Z2-7]{10}`).Draw(t, "attempt"),
			Index: number.Draw(t, "index"), Task: number.Draw(t, "task"), Part: number.Draw(t, "part"),
		}
		subject := want.Subject("study", "frames")
		if got, ok := ParseAddress(subject); !ok || got != want || NameIn(subject) != "study" {
			t.Fatalf("%s gives %+v", subject, got)
		}
	})
	for _, subject := range []string{"zealot.a.live.end", "zealot.a.live.events.0.-1.X.0", "zealot.a.live.events.0.x.X.0"} {
		if _, ok := ParseAddress(subject); ok {
			t.Errorf("%s passes for a frame's", subject)
		}
	}
}

func TestNoNameCanWidenASubjectOrLeaveAFolder(t *testing.T) {
	for _, name := range []Name{"", "*", ">", "a.b", "a b", "../a", "-a", Name(strings.Repeat("a", 65))} {
		if name.Check() == nil {
			t.Errorf("%q passes", name)
		}
	}
	testkit.Check(t, Name("echo-chamber_2").Check())
}

func TestWhatTheFirstReleaseQueuedIsOfFormat1(t *testing.T) {
	const stored = `{"name":"a","id":"X","digest":"abc","engine":1,"tasks":3,"runs":5,"sinks":"shared","buffer":1,"replicas":1}`
	info := &jetstream.StreamInfo{Config: jetstream.StreamConfig{Name: "ZEALOT_TASKS_a", Metadata: map[string]string{"zealot": stored}}}
	if r, ok := RecordOf(info); !ok || r.Format != 1 || r.Identity != "abc" || !slices.Contains(r.Pins, "format_version=1") {
		t.Errorf("the record is %+v", r)
	}
	var o Outline
	if !o.parse([]byte(`{"engine":1,"files":[{"path":"spec.yaml","sha256":"abc"}]}`)) || o.Format != 1 || o.Identity != "abc" {
		t.Errorf("the outline is %+v", o)
	}
	if new(Outline).parse([]byte(`{"files":[{"path":"spec.yaml"},{"path":"inputs/../../x"}]}`)) {
		t.Error("an outline may name a file outside its folder")
	}
}

func TestATaskWaitsOnlyOnceAndAnEndedExperimentLeavesNothing(t *testing.T) {
	server := testkit.Must(broker.Start(broker.Options{Listen: "127.0.0.1:0", Store: t.TempDir()}))
	defer server.Stop()
	nc := testkit.Must(server.Connect())
	defer nc.Close()
	ctx, js := t.Context(), JetStream(nc)

	r := Record{Name: "a", ID: "first", Format: 2, Sinks: SharedSinks, Buffer: TaskBytes, Replicas: 1}
	queue := testkit.Must(r.CreateQueue(ctx, js, jetstream.MemoryStorage))
	testkit.Must(r.EnsureFrames(ctx, js))
	for range 2 {
		testkit.Check(t, Enqueue(ctx, js, []string{r.Name.TaskSubject(0), r.Name.TaskSubject(1)}, Ticket{}))
	}
	if waiting := testkit.Must(queue.Info(ctx)).State.Msgs; waiting != 2 {
		t.Errorf("%d tasks wait", waiting)
	}

	other := r
	other.ID = "second"
	if err := other.Finish(ctx, js, 0); !errors.Is(err, ErrGone) {
		t.Errorf("finishing another submission of the name gives %v", err)
	}
	testkit.Check(t, r.Finish(ctx, js, 0))
	if _, err := r.EnsureFrames(ctx, js); !errors.Is(err, ErrGone) || testkit.Must(js.AccountInfo(ctx)).Streams != 0 {
		t.Errorf("a late runner gets %v, or streams are left", err)
	}
}
