package stream_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/producer/stream"
	"github.com/zealot-sim/zealot/sinks"
	"github.com/zealot-sim/zealot/sinks/dataset"
	"github.com/zealot-sim/zealot/sinks/live"
)

// A reader that stalls for longer than its backlog lasts must get every event from a second source, or say what it missed.
func TestAStalledReaderMendsOrReportsItsGaps(t *testing.T) {
	for _, source := range []string{"folder", "retained", "none"} {
		t.Run(source, func(t *testing.T) {
			l := lab.New(t)
			l.Sink(new(sinks.Sink))
			options, dir := stream.Options{FromStart: true}, l.Dir("a")
			if source == "folder" {
				options.Store = live.Folder(dir)
			}
			wait := sync.OnceValue(l.Submit(lab.Starter("a", "runs=1600", "graph={model: complete, n: 100}"), producer.Options{Retain: source == "retained"}))
			stop := l.Runner(&producer.Runner{Workers: 2})
			next, seen, missed := map[int]int64{}, int64(0), int64(0)
			for event, err := range testkit.Must(stream.Subscribe(l.Connect(), "a", options)).Events(l.Ctx) {
				if gap, ok := errors.AsType[*stream.Gap](err); ok {
					missed += gap.Rows
					continue
				}
				if testkit.Check(t, err); seen == 0 {
					stop() // its tasks are done again, and their rows repeated
					l.Runner(&producer.Runner{Workers: 2})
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

// publish sends rows of the table events with these values of seq, as a runner's frame.
func publish(l *lab.Lab, attempt, version string, seqs ...int) {
	b := table.New(format.Newest().Table(table.Events))
	for _, seq := range seqs {
		testkit.AddRow(b, 0, seq, float64(seq), 1, 2, 0, 1, 5)
	}
	header := nats.Header{
		wire.HeaderScenario: {"s"}, wire.HeaderFirstRow: {fmt.Sprint(seqs[0])}, wire.HeaderRows: {fmt.Sprint(len(seqs))}, wire.HeaderFormat: {version},
	}
	data := testkit.Must(new(codec.FrameEncoder).Append(nil, b))
	testkit.Must(0, l.Conn.PublishMsg(&nats.Msg{Subject: "zealot.a.live.events.0.2." + attempt + ".0", Header: header, Data: data}))
}

func TestRepeatsAreDroppedAndGapsAndNewerFormatsAreReported(t *testing.T) {
	l := lab.New(t)
	reader := testkit.Must(stream.Subscribe(l.Connect(), "a", stream.Options{FromStart: true}))
	publish(l, "X", "", 0, 1, 2) // the first release names no format
	publish(l, "Y", "2", 0, 1)
	publish(l, "Y", "2", 2, 3)
	publish(l, "Y", "2", 6)
	publish(l, "Y", "99", 7)

	var got []string
	for event, err := range reader.Events(l.Ctx) {
		if err != nil {
			got = append(got, err.Error())
		} else {
			got = append(got, fmt.Sprint(event.Seq))
		}
	}
	const want = "0|1|2|3|missed 2 rows of events in scenario s (task 2)|6|the dataset has format version 99"
	if !strings.HasPrefix(strings.Join(got, "|"), want) {
		t.Errorf("got %q", got)
	}
}
