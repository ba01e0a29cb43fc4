package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

var errInterrupted = errors.New("interrupted")

// After a signal, a command has so long to end by itself. Stopping at any moment loses nothing, so a step that cannot be
// interrupted, such as drawing a large graph, is not waited for. Only those who have work to hand back get longer.
const (
	shortGrace = 750 * time.Millisecond
	longGrace  = 8 * time.Second
)

// interruptOnSignal cancels at the first signal, and ends the process after the grace or at a second one.
func interruptOnSignal(cancel context.CancelCauseFunc, grace *atomic.Int64) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel(errInterrupted)
		select {
		case <-signals:
		case <-time.After(time.Duration(grace.Load())):
		}
		notice("zealot: %v; nothing is lost, so run the same command again to go on", errInterrupted)
		os.Exit(1)
	}()
}

// isClosedOutput reports whether the reader of the results has gone, as `head` does, which is no failure. A broken pipe
// to anyone else is one.
func isClosedOutput(err error) bool {
	failed, ok := errors.AsType[*fs.PathError](err)
	return ok && failed.Path == os.Stdout.Name() && errors.Is(failed.Err, syscall.EPIPE)
}
