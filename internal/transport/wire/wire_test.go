package wire

import (
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/internal/data/format"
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
	if r, ok := recordOf(info); !ok || r.Format != 1 || r.Identity != "abc" || !slices.Contains(r.Pins, "format_version=1") {
		t.Errorf("the record is %+v", r)
	}
	if o, sound := format.ParseOutline([]byte(`{"engine":1,"files":[{"path":"spec.yaml","sha256":"abc"}]}`)); !sound || o.Format != 1 || o.Identity != "abc" {
		t.Errorf("the outline is %+v", o)
	}
	if _, sound := format.ParseOutline([]byte(`{"files":[{"path":"spec.yaml"},{"path":"inputs/../../x"}]}`)); sound {
		t.Error("an outline may name a file outside its folder")
	}
}
