package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/app/estimate"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/runs/family"
)

func warnIfTooLarge(cost estimate.Estimate, dir string) {
	if free, err := disk.Free(dir); err == nil && cost.Bytes > 0.9*float64(free) {
		remedy := "lower runs, or make record.every longer"
		if cost.Events > 0 {
			remedy = "keep the events of only some runs with `record: {events: 10}`, lower runs or until"
		}
		notice("warning: the dataset will take about %s, and the disk of %s has %s free; %s, or choose another disk with -o",
			inBytes(cost.Bytes), dir, humanize.Bytes(uint64(free)), remedy)
	}
}

// manyMoves is the size in bytes from which a dataset of continuous opinions gets a warning, however large the disk is.
const manyMoves = 2e9

// warnOfManyMoves tells of moves that grow ever smaller and never end.
func warnOfManyMoves(e *config.Experiment, cost estimate.Estimate) {
	if e.Scenarios[0].About.Continuous != nil && cost.Bytes > manyMoves && cost.Events > manyMoves/100 {
		notice("warning: the moves will take about %s, and most may be ever smaller steps towards where the nodes already are; "+
			"end the runs with `until: settled`, or keep the moves of only some with `record: {events: 1}`", inBytes(cost.Bytes))
	}
}

func inBytes(bytes float64) string { return humanize.SIWithDigits(bytes, 1, "B") }

// stillToDo leaves out the tasks that an extension takes over from the dataset in dir.
func stillToDo(e *config.Experiment, dir string) *config.Experiment {
	stages := e.Lineage().Stages
	state, _ := format.StateOf(disk.Dir(dir)) // a folder that cannot be read spares no work
	if len(stages) == 0 || state.Identity() != stages[len(stages)-1].Identity {
		return e
	}
	rest := *e
	rest.Tasks = slices.Concat(e.Tasks[:1], e.Tasks[stages[len(stages)-1].Tasks:])
	return &rest
}

// warnOfSize spends a pilot only where an event for every ring would be too much.
func warnOfSize(ctx context.Context, e *config.Experiment, dir string) {
	free, err := disk.Free(dir)
	if e.Scenarios[0].About.Continuous != nil {
		free = min(free, manyMoves)
	}
	if err != nil || estimate.MostBytes(e) <= float64(free) {
		return
	}
	if cost, err := estimate.Of(ctx, stillToDo(e, dir), 300*time.Millisecond); err == nil {
		warnOfManyMoves(e, cost)
		warnIfTooLarge(cost, dir)
	}
}

func printEstimate(ctx context.Context, e *config.Experiment, dir string, workers int, style string) error {
	e = stillToDo(e, dir)
	budget := time.Second
	isOpen := hasRunsToConsensus(e)
	if isOpen { // so that more runs come to their end
		budget *= 3
	}
	cost, err := estimate.Of(ctx, e, budget)
	if err != nil {
		return err
	}
	runs, simulations := 0, 0
	for _, t := range e.Tasks {
		if t.Kind == config.Simulate {
			runs += t.Runs
			simulations++
		}
	}
	cores := float64(max(1, min(workers, runtime.GOMAXPROCS(0), simulations)))
	opinions := family.Of(e.Scenarios[0].About)
	describe := func(c estimate.Cost) string {
		duration := time.Duration(min(math.Ceil(c.Seconds/cores), 1e9)) * time.Second
		return fmt.Sprintf("%s %ss and %s, in %s", humanize.Comma(int64(min(c.Events, 1<<62))), opinions.Change, inBytes(c.Bytes), duration)
	}

	notice("From a short pilot: about %s. Nothing was written.", describe(cost.Cost))
	columns := []string{"scenarios", "runs", "tasks", "events", "bytes", "seconds"}
	row := []any{len(e.Scenarios), runs, len(e.Tasks), math.Round(cost.Events), math.Round(cost.Bytes), math.Ceil(cost.Seconds/cores*10) / 10}
	if isOpen {
		kind := map[*family.Family]string{family.Discrete: "to consensus", family.Continuous: "that settle"}[opinions]
		notice("Runs %s vary: expect from %s, up to %s.", kind, describe(cost.Low), describe(cost.High))
		columns = append(columns, "events_low", "events_high", "bytes_low", "bytes_high")
		row = append(row, math.Round(cost.Low.Events), math.Round(cost.High.Events), math.Round(cost.Low.Bytes), math.Round(cost.High.Bytes))
	}
	var warnings remarks
	for _, u := range cost.Unended {
		warnings.add(u.Scenario, "no run of the pilot came to an end, by t = %.4g, so the estimate is a guess. Should none ever, "+
			"they take %s to reach their limit; set `limit` to bound that", u.Time, describe(u.ToLimit))
	}
	warnings.print("warning")
	warnOfManyMoves(e, cost)
	warnIfTooLarge(cost, dir)
	return printRows(style, columns, func(out *output.Writer) error { return out.Row(row...) })
}
