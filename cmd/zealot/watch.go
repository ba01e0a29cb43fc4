package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/zealot-sim/zealot/internal/app/source"
	"github.com/zealot-sim/zealot/internal/app/viewer"
	"github.com/zealot-sim/zealot/internal/base/output"
)

func watchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "watch SOURCE",
		Short: "Watch a running experiment in the terminal or a browser, or play a finished one",
		Long: `Watch a running experiment in the terminal or a browser, or play a finished one.

SOURCE is the experiment's folder, or its name with --nats. It may be started before the experiment.`,
		Example: `  zealot watch out
  zealot watch out --web :8080`,
		Args: cobra.ExactArgs(1),
	}
	flags, format := connectionFlags(cmd, natsUsage), formatFlag(cmd, "table")
	web := cmd.Flags().String("web", "", "serve a page at this address; on loopback unless it names a host")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		if *web != "" {
			return servePage(ctx, args[0], flags, *web)
		}
		s, err := flags.openSource(ctx, args[0])
		if err != nil {
			return err
		}
		defer s.Close()
		board, follow, err := openBoard(ctx, s)
		if err != nil {
			return err
		}
		ended := make(chan error, 1)
		go func() { ended <- follow(ctx) }()
		if isTerminal(os.Stdout) && *format == "table" {
			err = drawUntil(ended, board)
		} else {
			err = printUntil(ended, board, *format)
		}
		if errors.Is(context.Cause(ctx), errInterrupted) {
			return nil
		}
		return err
	}
	return cmd
}

func drawUntil(ended <-chan error, board *viewer.Board) (err error) {
	fmt.Print("\x1b[?25l")
	defer fmt.Print("\x1b[?25h")
	for drawn, last := 0, false; !last; {
		select {
		case err = <-ended:
			last = true
		case <-time.After(100 * time.Millisecond):
		}
		width, height, _ := term.GetSize(int(os.Stdout.Fd()))
		lines := board.Screen(max(cmp.Or(width, 80)-1, 10), cmp.Or(height, 24))
		fmt.Print(strings.Repeat("\x1b[A", drawn), "\r", strings.Join(lines, "\x1b[K\n"), "\x1b[K\n\x1b[J")
		drawn = len(lines)
	}
	return err
}

// printUntil prints a line of progress each second, and at the end the figures.
func printUntil(ended <-chan error, board *viewer.Board, format string) error {
	for {
		select {
		case <-time.After(time.Second):
			notice("%s", board.Headline())
		case err := <-ended:
			notice("%s", board.Headline())
			return cmp.Or(err, printFigures(board, format))
		}
	}
}

// printFigures names them as the query errors does, or for continuous opinions the query outcome.
func printFigures(board *viewer.Board, format string) error {
	scenarios := board.Experiment().Scenarios
	columns := []string{"scenario", "runs", "phi", "mean_n1", "stderr", "error_pct", "sd_pct"}
	if scenarios[0].About.Continuous != nil {
		columns = []string{"scenario", "runs", "mean", "mean_stderr", "variance", "variance_stderr"}
	}
	return printRows(format, columns, func(out *output.Writer) error {
		for i, s := range scenarios {
			sum := board.Summary(i)
			row := []any{s.Name, sum.Runs, s.Phi, sum.MeanN1, sum.Stderr, sum.ErrorPct, sum.SDPct}
			if s.About.Continuous != nil {
				row = []any{s.Name, sum.Runs, sum.Mean, sum.Stderr, sum.Variance, sum.VarianceStderr}
			}
			_ = out.Row(row...) // Close reports a failure
		}
		return nil
	})
}

// openBoard subscribes before it reads the spec, so that nothing is missed meanwhile. Call follow to fill the board.
func openBoard(ctx context.Context, s *source.Source) (board *viewer.Board, follow func(context.Context) error, err error) {
	reader, err := viewer.Subscribe(s.Conn, s.Name, s.Store())
	if err != nil {
		return nil, nil, err
	}
	e, err := s.Experiment(ctx)
	if err != nil {
		return nil, nil, err
	}
	board = viewer.NewBoard(e)
	return board, func(ctx context.Context) error { return board.Follow(ctx, s.Conn, reader) }, nil
}
