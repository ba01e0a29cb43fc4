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

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/producer"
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
  zealot run study.yaml -o out --set runs=500 --extend
  zealot run echo-chamber -o out --pace 10`,
		Args: cobra.ExactArgs(1),
	}
	r := runFlags{workers: runtime.GOMAXPROCS(0), connection: connectionFlags(cmd, "use this broker, in place of an embedded one")}
	cmd.Flags().StringVarP(&r.dir, "output", "o", "", "the dataset's folder (default results/NAME)")
	cmd.Flags().StringVar(&r.listen, "listen", "", "open the embedded broker to your own consumers at this address")
	numberFlag(cmd, &r.workers, "workers", 1, 4096, "tasks to simulate at once (default: one for each core)")
	cmd.Flags().BoolVar(&r.extend, "extend", false, "add runs, scenarios or swept values to the folder's dataset, and simulate only those")
	carriageFlags(cmd, &r.carriage)
	overrides, format := setFlag(cmd), typedFormatFlag(cmd)
	dryRun := cmd.Flags().Bool("dry-run", false, "estimate the events, disk space and time, and write nothing")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		e, archive, err := r.load(args[0], *overrides)
		if archive != nil {
			defer archive.Close()
		}
		if err != nil {
			return err
		}
		dir := r.folder(e.Name)
		if r.extend {
			e, err = e.Extending(dir)
			if err != nil {
				return err
			}
		}
		introduce(e)
		if *dryRun {
			return printEstimate(cmd.Context(), e, dir, r.workers, *format)
		}
		if err := r.run(cmd.Context(), e, dir); err != nil {
			return err
		}
		return conclude(cmd.Context(), e, dir, archive, *format)
	}
	return cmd
}

// runFlags holds the flags of `zealot run`.
type runFlags struct {
	dir, listen string
	workers     int
	extend      bool
	connection  *connection
	carriage    producer.Options
}

func (r runFlags) folder(name string) string { return cmp.Or(r.dir, filepath.Join("results", name)) }

// load also returns the archive, if the spec is one. Close it, also after an error.
func (r runFlags) load(spec string, overrides []string) (*config.Experiment, *dataset.Dataset, error) {
	defer explainWait(whileLoading)()
	if !dataset.IsArchive(spec) {
		e, err := config.LoadFor(r.folder, spec, overrides...)
		return e, nil, err
	}
	if len(overrides) > 0 {
		return nil, nil, problem.New("--set would change the archived experiment; unpack the archive and run its data/dataset/spec.yaml")
	}
	archive, err := dataset.Open(spec)
	if err != nil {
		return nil, nil, err
	}
	e, err := archive.Experiment()
	return e, archive, err
}

func (r runFlags) options() zealot.Options {
	c, _ := r.connection.client() // without a broker it still has the credentials, for --listen
	return zealot.Options{
		Workers: r.workers, Listen: r.listen, Extend: r.extend,
		Pace: r.carriage.Pace, Retain: r.carriage.Retain, Buffer: r.carriage.Buffer, Replicas: r.carriage.Replicas,
		Broker: zealot.Broker{
			URL:   r.connection.URL, // NATS_URL alone does not make a run use a broker
			Token: c.Token, User: c.User, Password: c.Password,
			Creds: c.Creds, NKey: c.NKey, CA: c.CA, Cert: c.Cert, Key: c.Key,
			Domain: c.Domain, InboxPrefix: c.Inbox,
		},
	}
}

// run returns at the stage Done. After it, zealot.Run only waits for frozen viewers, which a process need not do.
func (r runFlags) run(ctx context.Context, e *config.Experiment, dir string) error {
	preferHugePages()
	meter := &runMeter{experiment: e}
	defer meter.stop()
	ended := make(chan error, 2)
	options := r.options()
	options.Progress = func(p zealot.Progress) {
		switch p.Stage {
		case zealot.Whole:
			notice("%s holds this experiment already, whole.", dir)
		case zealot.Repairing:
			notice("%s is damaged; repairing it.", dir)
		case zealot.Starting:
			warnOfSize(ctx, e, dir)
		case zealot.Running:
			if !meter.started() && r.listen != "" {
				notice("The broker listens at %s.", p.BrokerURL)
			}
			if !meter.started() && r.carriage.Pace > 0 {
				notice("To watch it, run this in another terminal:\n  %s watch %s --web :8080", invocation(), problem.Shell(dir))
			}
			meter.time = p.Time
			meter.update(p.Runs, p.Found, p.Events)
			meter.explain(p.WaitingFor)
		case zealot.Finished:
			meter.finish(p.Found)
		case zealot.Lingering:
			notice("The dataset is finished. The broker stays until its consumers have disconnected, or Ctrl-C.")
		case zealot.Done:
			ended <- nil
		}
	}
	go func() { ended <- zealot.Run(ctx, e, dir, options) }()

	err := <-ended
	if errors.Is(err, errInterrupted) {
		return fmt.Errorf("%w; run the same command again to finish %s", err, dir)
	}
	return err
}
