package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/text"
	"github.com/zealot-sim/zealot/queries"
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

func conclude(ctx context.Context, p *pipeline, archive *dataset.Dataset, format string) error {
	d, err := dataset.Open(p.dir)
	if err != nil {
		return err
	}
	defer d.Close()
	session, err := queries.Open(ctx, d, queries.Options{Memory: 1 << 30})
	if err != nil {
		return err
	}
	defer session.Close()
	var result queries.Result
	if err := session.Query(ctx, "errors", &result); err != nil {
		return err
	}
	addExactMeans(p.experiment, &result)
	err = printRows(format, result.Names, func(out *output.Writer) (err error) {
		for _, row := range result.Rows {
			err = cmp.Or(err, out.Row(row...))
		}
		return err
	})
	if err != nil {
		return err
	}
	notice("\nThe dataset is in %s: %s, %s. Try next:\n  %s report %s", p.dir, count(d.Manifest.Tables["events"].Rows, "event"), sizeOf(d.Manifest),
		invocation(), text.Shell(p.dir))
	if archive == nil {
		return nil
	}
	differing := slices.DeleteFunc(slices.Sorted(maps.Keys(d.Manifest.Tables)), func(name string) bool {
		return d.Manifest.Tables[name] == archive.Manifest.Tables[name]
	})
	if len(differing) > 0 {
		return fmt.Errorf("the new rows differ from the archive's in %s; `zealot verify --resimulate` on the archive names the runs", strings.Join(differing, ", "))
	}
	notice("The rows match the archive's, in every table.")
	return nil
}

// addExactMeans puts the exact mean beside the simulated one, where the theorem gives none and predict does.
func addExactMeans(e *config.Experiment, result *queries.Result) {
	exact, known := make([]float64, len(e.Scenarios)), false
	for i, s := range e.Scenarios {
		if exact[i] = s.Phi; math.IsNaN(s.Phi) {
			p, err := s.Predict()
			if err != nil {
				notice("warning: %s: %v", s.Name, err)
				continue
			} else if p.Method == "depends_on_start" && i < 10 {
				notice("note: %s: %s", s.Name, p.Note)
			}
			exact[i], known = p.MeanN1, known || !math.IsNaN(p.MeanN1)
		}
	}
	if at := slices.Index(result.Names, "mean_n1"); known {
		result.Names = slices.Insert(result.Names, at, "exact_mean_n1")
		for i := range result.Rows {
			result.Rows[i] = slices.Insert(result.Rows[i], at, any(exact[i]))
		}
	}
}

// invocation returns how to start this program again.
func invocation() string {
	if strings.Contains(os.Args[0], "go-build") {
		return "go run ./cmd/zealot"
	}
	return "zealot"
}
