package viewer

import (
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/producer/stream"
)

func TestAZealotIsDrawnAsOneUntilItIsReleased(t *testing.T) {
	e := testkit.Must(config.Parse([]byte("graph: {model: complete, n: 3}"), "study.yaml"))
	s := testkit.Must(NewBoard(e, true).newScene(0, 0))
	turns := table.New(format.Newest().Table(table.Interventions))
	testkit.AddRow(turns, 0, 2.0, 1, 1, "convert", -1, 0.5)
	testkit.AddRow(turns, 0, 5.0, 1, 1, "release", -1, 0.0)
	s.add(stream.Frame{Batch: turns})

	var drawn []bool
	for seq, time := range []float64{1, 3, 6} {
		event := table.New(format.Newest().Table(table.Events))
		testkit.AddRow(event, 0, seq, time, 0, 2, seq%2, 1-seq%2, 1)
		s.add(stream.Frame{Batch: event})
		drawn = append(drawn, s.Zealot[1])
	}
	if !slices.Equal(drawn, []bool{false, true, false}) {
		t.Errorf("it is drawn as a zealot: %v", drawn)
	}
}
