// Package zealot runs an experiment of the voter model from a Go program, as the command `zealot run` does: a broker, a
// runner and a sink in this process turn a spec into a dataset. It needs no C compiler.
//
// Package config reads the spec. Package sinks/dataset reads the result, and package queries asks it questions in SQL.
package zealot

import (
	"context"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/broker"
)

// Run writes the experiment's dataset into dir, or what that folder lacks of it. A folder that an earlier release began
// from the same spec keeps its format and engine, and one that holds anything else is refused.
//
// Run prints nothing, and leaves nothing running. If it fails or ctx ends, nothing is lost: the same call goes on from
// there.
func Run(ctx context.Context, experiment *config.Experiment, dir string, options Options) error {
	if err := check(experiment, dir); err != nil {
		return err
	}
	if err := options.check(); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	release := broker.Ballast()
	defer release()

	p := newPipeline(experiment, dir, options)
	defer p.awaitBroker()
	fill := p.fill
	if options.Extend {
		fill = p.extend
	}
	err := fill(ctx)
	if disk.IsFull(err) {
		return fmt.Errorf("the disk of %s is full (%w); make room, and run it again to go on", dir, err)
	}
	if err == nil {
		p.report(Done)
	}
	return err
}

// check refuses what no runner would ever take up.
func check(e *config.Experiment, dir string) error {
	switch {
	case e == nil || len(e.Tasks) == 0:
		return problem.New("there is no experiment to run; make one with config.Load or config.Parse")
	case dir == "":
		return problem.New("no folder is named for the dataset; give a new or empty one")
	case !slices.Contains(engine.Versions(), e.Engine):
		return problem.New("the experiment needs engine version %d, and this build has %v; upgrade Zealot", e.Engine, engine.Versions())
	}
	if err := disk.CheckLocal(dir); err != nil {
		return err
	}
	_, err := format.Find(e.Format)
	return err
}
