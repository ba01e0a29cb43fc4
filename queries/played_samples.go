package queries

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// sampleWalk goes through a scenario's samples, run by run, and passes on those that lie on the player's grid.
type sampleWalk struct {
	*player
	run     int32
	counts  []int32 // of the last sample
	links   float64
	pending bool // that one lay between two points; a run to consensus may end there
}

// visit takes one sample: its counts for the groups, or else its links.
func (w *sampleWalk) visit(run int32, t float64, counts []int32, links float64) {
	if run != w.run {
		w.endRun()
		w.run = run
	}
	every := w.scenario.About.Record.Every
	w.counts, w.links, w.pending = append(w.counts[:0], counts...), links, true
	if int(math.Round(t/every))%int(math.Round(w.grid.Step/every)) == 0 {
		w.pass()
	}
}

func (w *sampleWalk) pass() {
	w.pending = false
	if w.groups {
		w.addCounts(w.counts)
	} else {
		w.shares[0] = w.links
		w.curves.add(w.shares)
	}
}

func (w *sampleWalk) endRun() {
	if w.pending {
		w.pass()
	}
	w.curves.endRun()
}

// readSamples gives the links, or the shares of two opinions among all nodes.
func (p *player) readSamples(ctx context.Context) error {
	if err := p.begin([]string{""}); err != nil {
		return err
	}
	w := sampleWalk{player: p}
	for b, err := range p.dataset.Rows(table.Samples, p.scenario.Name) {
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, context.Cause(ctx))
		}
		rows := table.SamplesOf(b)
		for i, t := range rows.T {
			w.visit(rows.Run[i], t, []int32{p.nodesAt(t) - rows.N1[i], rows.N1[i]}, rows.ActiveLinks[i])
		}
	}
	w.endRun()
	return nil
}

// nodesAt returns how many nodes there are at a time.
func (p *player) nodesAt(t float64) int32 {
	nodes := p.scenario.N
	for _, in := range p.scenario.About.Interventions {
		if in.Mode == "add" && in.At > t {
			nodes -= in.Count
		}
	}
	return int32(nodes)
}

// readGroupSamples adds the groups up if no attribute is asked for.
func (p *player) readGroupSamples(ctx context.Context) error {
	w, opinions := sampleWalk{player: p}, p.scenario.About.Opinions
	var values []string
	var counts []int32
	run, t := int32(0), 0.0
	finish := func() error {
		if p.options.Attribute == "" {
			for cell := opinions; cell < len(counts); cell++ {
				counts[cell%opinions] += counts[cell]
			}
			values, counts = []string{""}, counts[:min(opinions, len(counts))]
		}
		if p.curves == nil {
			if err := p.begin(slices.Compact(values)); err != nil {
				return err
			}
		}
		if len(counts) != len(p.shares) {
			return fmt.Errorf("a sample of scenario %s lacks rows; check the dataset with `zealot verify`", p.scenario.Name)
		}
		w.visit(run, t, counts, 0)
		values, counts = nil, counts[:0]
		return nil
	}

	for b, err := range p.dataset.Rows(table.GroupSamples, p.scenario.Name) {
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, context.Cause(ctx))
		}
		rows := table.GroupSamplesOf(b)
		for i, count := range rows.Count {
			if len(counts) > 0 && (rows.Run[i] != run || rows.T[i] != t) {
				if err := finish(); err != nil {
					return err
				}
			}
			run, t, counts = rows.Run[i], rows.T[i], append(counts, count)
			if p.curves == nil {
				values = append(values, rows.Value[i])
			}
		}
	}
	if len(counts) == 0 {
		return nil
	}
	if err := finish(); err != nil {
		return err
	}
	w.endRun()
	return nil
}
