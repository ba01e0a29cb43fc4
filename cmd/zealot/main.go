// Zealot simulates opinion dynamics with zealots, streams every change through NATS JetStream into Parquet, and
// answers questions about them with SQL.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/broker"
)

func main() {
	runtime.MemProfileRate = 0 // nats-server links the profiler in, which would then sample every frame's copies
	os.Exit(execute())
}

func execute() (status int) {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	release := broker.Ballast()
	defer release()
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error, which lets temporary files be removed
	var grace atomic.Int64
	grace.Store(int64(shortGrace))
	interruptOnSignal(cancel, &grace)

	arguments, err := commandLine()
	if err != nil {
		notice("zealot: %v", err)
		return 2
	}

	started := false
	root := rootCommand()
	root.SetArgs(arguments)
	root.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		if err := cmd.ValidateRequiredFlags(); err != nil {
			return err
		}
		started = true
		if slices.Contains([]string{"broker", "runner", "sink", "watch", "calibrate"}, cmd.Name()) || cmd.Flags().Changed("nats") {
			grace.Store(int64(longGrace))
		}
		return checkLocalPaths(cmd, args)
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil || isClosedOutput(err):
		return 0
	case !started:
		notice("zealot: %v\nSee `%s --help`.", err, cmd.CommandPath())
		return 2
	}
	notice("zealot: %v", err)
	if problem.Is(err) {
		return 2
	}
	return 1
}

// commandLine returns the program's arguments. A sole @FILE stands for those in a JSON list, which may be of any length.
func commandLine() ([]string, error) {
	if len(os.Args) != 2 || !strings.HasPrefix(os.Args[1], "@") {
		return os.Args[1:], nil
	}
	content, err := os.ReadFile(os.Args[1][1:])
	if err != nil {
		return nil, fmt.Errorf("%w; check the path", err)
	}
	arguments := []string{}
	if err := json.Unmarshal(content, &arguments); err != nil {
		return nil, fmt.Errorf("%s: %w; write the arguments as a JSON list of texts", os.Args[1], err)
	}
	return arguments, nil
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "zealot",
		Short: "Simulate opinion dynamics with zealots, keep every event, and ask with SQL",
		Example: `  zealot run paper
  zealot query results/paper errors
  zealot init > study.yaml`,
		Version:      fmt.Sprintf("%s, engine version %d, format version %d", format.Build(), engine.Version, format.Newest().Version),
		SilenceUsage: true, SilenceErrors: true,
	}
	root.AddCommand(
		runCommand(), initCommand(), queryCommand(), replayCommand(), reportCommand(), graphCommand(), controlCommand(), predictCommand(),
		tailCommand(), watchCommand(), brokerCommand(), submitCommand(), runnerCommand(), sinkCommand(), statusCommand(), cancelCommand(),
		verifyCommand(), archiveCommand(), fitCommand(), calibrateCommand(), plotCommand(),
	)
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(zealot completion bash)"
	}
	return root
}
