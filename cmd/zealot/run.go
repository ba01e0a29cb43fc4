package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/sinks"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run SPEC",
		Short: "Simulate an experiment, store every event, and print its errors",
		Long: `Simulate an experiment, store every event, and print its errors.

SPEC is a file, a preset (` + strings.Join(config.Presets(), ", ") + `) or an archive.
Run again, the same command finishes what is missing and repairs what is damaged.`,
		Example: `  zealot run paper
  zealot run study.yaml -o out --set graph.n=1000
  zealot run echo-chamber -o out --pace 10`,
		Args: cobra.ExactArgs(1),
	}
	p := pipeline{workers: runtime.GOMAXPROCS(0), connection: connectionFlags(cmd, "use this broker, in place of an embedded one")}
	cmd.Flags().StringVarP(&p.dir, "output", "o", "", "the dataset's folder (default results/NAME)")
	cmd.Flags().StringVar(&p.listen, "listen", "", "open the embedded broker to your own consumers at this address")
	numberFlag(cmd, &p.workers, "workers", 1, 4096, "tasks to simulate at once (default: one for each core)")
	carriageFlags(cmd, &p.options)
	settings, format := setFlag(cmd), formatFlag(cmd, "table")
	dryRun := cmd.Flags().Bool("dry-run", false, "estimate the events, disk space and time, and write nothing")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := p.check(); err != nil {
			return err
		}
		var archive *dataset.Dataset
		if dataset.IsArchive(args[0]) {
			if archive, p.experiment, err = openArchivedSpec(args[0], *settings); archive != nil {
				defer archive.Close()
			}
		} else {
			p.experiment, err = config.Load(args[0], *settings...)
		}
		if err != nil {
			return err
		}
		p.dir = cmp.Or(p.dir, filepath.Join("results", p.experiment.Name))
		if introduce(p.experiment); *dryRun {
			return printEstimate(cmd.Context(), p.experiment, p.dir, p.workers, *format)
		}
		if err := write(cmd.Context(), &p); err != nil {
			return err
		}
		return conclude(cmd.Context(), &p, archive, *format)
	}
	return cmd
}

func openArchivedSpec(path string, settings []string) (*dataset.Dataset, *config.Experiment, error) {
	if len(settings) > 0 {
		return nil, nil, problem.New("--set would change the archived experiment; unpack the archive and run its data/dataset/spec.yaml")
	}
	archive, err := dataset.Open(path)
	if err != nil {
		return nil, nil, err
	}
	e, err := archive.Experiment()
	return archive, e, err
}

// write makes the dataset, or what it lacks.
func write(ctx context.Context, p *pipeline) error {
	claim, err := sinks.ClaimFolder(p.dir, p.experiment)
	if err == nil {
		defer claim.Release()
		switch {
		case claim.Finished:
			notice("%s holds this experiment already, whole.", p.dir)
			return nil
		case claim.Repair:
			notice("%s is damaged; repairing it.", p.dir)
		default:
			warnOfFullDisk(ctx, p.experiment, p.dir)
		}
		err = p.run(ctx, claim)
	}
	switch {
	case disk.IsFull(err):
		return fmt.Errorf("the disk of %s is full (%w); make room, and run the same command again to go on", p.dir, err)
	case errors.Is(err, errInterrupted):
		return fmt.Errorf("%w; run the same command again to finish %s", err, p.dir)
	}
	return err
}
