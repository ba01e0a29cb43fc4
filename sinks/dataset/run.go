package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"sort"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

// AllRuns asks Runs for every run of a scenario.
const AllRuns = -1

// Run is a run that is played forward from its start. One that has not kept its events is simulated as it goes. It is
// valid until Runs yields the next.
type Run struct {
	Number, Task int
	Opinion      []int8    // of each node, as far as the run has been played; engine.None for one that is yet to be added
	Stubbornness []float64 // likewise
	Held         []int8    // the opinion that each zealot holds to; engine.None for a free node
	N1           int
	Twins        []int32       // of the nodes that have been added so far
	Summary      *tables.Batch // its row of the table runs

	rows   taskRows
	events *cursor
	left   int // events not yet played

	rewirings *cursor
}

// Runs yields one of a scenario's runs, or all. It holds one row group of each table in memory.
func (d *Dataset) Runs(s Scenario, only int) iter.Seq2[*Run, error] {
	return func(yield func(*Run, error) bool) {
		if only < AllRuns || only >= s.Runs {
			yield(nil, problem.New("scenario %s has no run %d; its runs are 0 to %d", s.Name, only, s.Runs-1))
			return
		}
		first := 0
		for _, f := range d.parts[partition{table.Runs, s.Name}] {
			if only == AllRuns || (first <= only && only < first+int(f.Rows)) {
				rows := d.taskRows(s.Name, f.Task)
				more := d.playTask(rows, s, f.Task, only, yield)
				if err := rows.close(); more && err != nil {
					yield(nil, err)
					return
				} else if !more {
					return
				}
			}
			first += int(f.Rows)
		}
	}
}

// playTask yields a task's runs, and reports whether the caller wants more.
func (d *Dataset) playTask(rows taskRows, s Scenario, task, only int, yield func(*Run, error) bool) bool {
	again := rerun{dataset: d, scenario: s}
	for c := rows.runs; c.ok(); c.row++ {
		r := &Run{
			Number: int(c.rows.Run[c.row]), Task: task, N1: int(c.rows.N1Start[c.row]),
			rows: rows, events: rows.events.cursor, rewirings: rows.rewirings.cursor, left: int(max(c.rows.Events[c.row], 0)),
		}
		kept := s.About.Keeps(r.Number)
		if only == AllRuns || only == r.Number {
			r.Summary = c.Slice(c.row, c.row+1)
			if kept {
				r.readStart()
			} else if err := again.start(r); err != nil {
				yield(nil, err)
				return false
			}
			r.makeRoom(min(s.N, graph.MaxNodes))
			rows.interventions.seekRun(r.Number)
			if rows.initial.err != nil { // the caller finds it on closing
				return true
			}
			if !yield(r, nil) {
				return false
			}
		}
		if kept {
			rows.events.row += r.left
		}
	}
	return true
}

// readStart sets the nodes as they stand at time 0.
func (r *Run) readStart() {
	r.rows.initial.seekRun(r.Number)
	for c := r.rows.initial; c.inRun(r.Number); c.row++ {
		r.Opinion = append(r.Opinion, int8(c.rows.Opinion[c.row]))
		r.Stubbornness = append(r.Stubbornness, c.rows.Stubbornness[c.row])
	}
}

// makeRoom is for the nodes that are added later. It also notes what the zealots hold to.
func (r *Run) makeRoom(nodes int) {
	for len(r.Opinion) < nodes {
		r.Opinion = append(r.Opinion, engine.None)
		r.Stubbornness = append(r.Stubbornness, 0)
	}
	r.Held = make([]int8, len(r.Opinion))
	for v, opinion := range r.Opinion {
		r.Held[v] = heldBy(opinion, r.Stubbornness[v])
	}
}

// heldBy takes a node's opinion at the moment at which it has got its stubbornness.
func heldBy(opinion int8, stubbornness float64) int8 {
	if stubbornness > 0 {
		return opinion
	}
	return engine.None
}

var errNoSuchNode = errors.New("a row names a node that does not exist; check the dataset with `zealot verify`")

// Play applies the events up to and at time t, and gives them to visit, if that is not nil.
func (r *Run) Play(t float64, visit func(events *tables.Batch) error) error {
	for c := r.rows.interventions; c.inRun(r.Number) && c.rows.T[c.row] <= t; c.row++ {
		if node := uint(c.rows.Node[c.row]); node < uint(len(r.Opinion)) {
			r.Stubbornness[node] = c.rows.StubbornnessAt(c.row)
			r.Held[node] = heldBy(int8(c.rows.Opinion[c.row]), r.Stubbornness[node])
		}
		if c.rows.Cause[c.row] == engine.Add {
			r.Twins = append(r.Twins, c.rows.Twin[c.row])
		}
	}
	c := r.events
	for r.left > 0 {
		if !c.ok() {
			return cmp.Or(c.err, fmt.Errorf("%s ends inside run %d; %s", c.path, r.Number, c.dataset.Remedy()))
		}
		times := table.EventsOf(c.Batch).T[c.row:min(c.Len(), c.row+r.left)]
		due := sort.Search(len(times), func(i int) bool { return times[i] > t })
		if due == 0 {
			break
		}
		batch := c.Slice(c.row, c.row+due)
		events := table.EventsOf(batch)
		for i, node := range events.Node {
			if uint(node) >= uint(len(r.Opinion)) || uint(events.Source[i]+1) > uint(len(r.Opinion)) {
				return fmt.Errorf("%s: %w", c.path, errNoSuchNode)
			}
			r.Opinion[node] = int8(events.Opinion[i])
		}
		c.row += due
		r.left -= due
		r.N1 = int(events.N1[due-1])
		if visit != nil {
			if err := visit(batch); err != nil {
				return err
			}
		}
	}
	return r.rows.interventions.err
}
