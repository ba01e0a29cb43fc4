package main

import (
	"os"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"

	"github.com/zealot-sim/zealot/internal/base/output"
)

func isTerminal(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// printRows prints the rows that fill gives to its writer.
func printRows(format string, columns []string, fill func(*output.Writer) error) error {
	out := output.New(os.Stdout, format)
	if err := out.Columns(columns...); err != nil {
		return err
	}
	if err := fill(out); err != nil {
		_ = out.Flush() // the rows so far are right
		return err
	}
	return out.Close()
}

func count[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(n)) + " " + noun
}

// nullable returns nil for the -1 that stands for null.
func nullable(n int) any {
	if n < 0 {
		return nil
	}
	return n
}
