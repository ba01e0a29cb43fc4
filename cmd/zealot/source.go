package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/broker"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/producer/stream"
	"github.com/zealot-sim/zealot/sinks/dataset"
	"github.com/zealot-sim/zealot/sinks/live"
)

// source is an experiment to follow, through its broker, its folder or both.
type source struct {
	name    string
	dir     string     // "" if the folder is out of reach
	nc      *nats.Conn // nil for a finished dataset
	shared  bool       // that broker outlives the experiment
	waited  bool       // it had not begun, so all of it is new
	cleanup []func()
}

func (s *source) close() {
	for _, clean := range s.cleanup {
		clean()
	}
}

func (s *source) store() stream.Store {
	if s.dir == "" {
		return nil
	}
	return live.Folder(s.dir)
}

// openSource waits for a folder whose experiment has not begun. Close the source, also after an error.
func openSource(ctx context.Context, argument string, flags *connection) (*source, error) {
	_, absent := os.Stat(filepath.Join(argument, format.SpecFile))
	isName := wire.Name(argument).Valid()
	if hasBroker := flags.URL != "" || (os.Getenv("NATS_URL") != "" && isName); absent != nil && hasBroker {
		s := &source{name: argument}
		if !isName {
			return s, problem.New("%q is neither a dataset's folder nor the name of an experiment; `zealot status` lists those", argument)
		}
		return s, s.connectShared(flags)
	}

	s := &source{dir: argument}
	for {
		if info, err := os.Stat(s.dir); live.Folder(s.dir).Finished() || (err == nil && !info.IsDir()) {
			return s, s.openFinished()
		}
		if found, err := s.findWriter(flags); found {
			return s, err
		}
		if !s.waited {
			notice("Waiting for `zealot run` to write to %s. For an experiment on a shared broker, give --nats.", argument)
		}
		s.waited = true
		if !wire.Sleep(ctx, 50*time.Millisecond) {
			return s, context.Cause(ctx)
		}
	}
}

// openFinished takes a finished folder or an archive.
func (s *source) openFinished() error {
	d, err := dataset.Open(s.dir)
	if err != nil {
		return err
	}
	s.name, s.dir = d.Manifest.Name, d.Dir
	s.cleanup = append(s.cleanup, d.Close)
	scenarios, err := d.Scenarios()
	if err != nil {
		return err
	}
	for _, scenario := range scenarios { // a viewer reads the files by itself
		for _, name := range []string{table.Events, table.Rewirings, table.Runs, table.Dwell, table.Samples} {
			if _, err := d.Files(name, scenario.Name); err != nil {
				return err
			}
		}
	}
	return nil
}

// findWriter connects to the broker through which the folder is being written, and reports false while none is known.
func (s *source) findWriter(flags *connection) (found bool, err error) {
	head, _ := format.ReadHead(os.DirFS(s.dir))
	s.name = head.Name
	ofRun, hasRun := broker.Find(s.dir)
	switch {
	case s.name == "":
		return false, nil
	case flags.URL != "":
		return true, s.connectShared(flags)
	case hasRun: // a run that was killed leaves an address which does not answer
		return s.connect(ofRun.Connect()) == nil, nil
	case os.Getenv("NATS_URL") != "" && s.waited: // by then a run would have left its address
		return true, s.connectShared(flags)
	}
	return false, nil
}

func (s *source) connectShared(flags *connection) error {
	s.shared = true
	return s.connect(flags.connect())
}

func (s *source) connect(nc *nats.Conn, err error) error {
	if err == nil {
		s.nc, s.cleanup = nc, append(s.cleanup, nc.Close)
	}
	return err
}

// experiment reads the spec from the folder or, once it is there, from the broker.
func (s *source) experiment(ctx context.Context) (*config.Experiment, error) {
	if s.dir != "" {
		return config.LoadStored(s.dir)
	}
	scratch, err := disk.NewScratch()
	if err != nil {
		return nil, err
	}
	s.cleanup = append(s.cleanup, scratch.Remove)
	ctx, done := wire.Guard(ctx, s.nc)
	e, err := s.awaitSpec(ctx, scratch.Dir)
	return e, done(err)
}

func (s *source) awaitSpec(ctx context.Context, dir string) (*config.Experiment, error) {
	if _, err := wire.Check(ctx, wire.JetStream(s.nc)); errors.Is(err, wire.ErrNoJetStream) {
		return nil, fmt.Errorf("cannot read the spec of %s: %w", s.name, err)
	}
	gotSpec, err := wire.WantSpec(s.nc, wire.Name(s.name))
	if err != nil {
		return nil, err
	}
	defer gotSpec()
	for first := true; ; first = false {
		if e, err := producer.Fetch(ctx, s.nc, s.name, dir); err == nil || problem.Is(err) {
			return e, err
		} else if first {
			notice("Waiting for %s to be submitted.", s.name)
		}
		if !wire.Sleep(ctx, 50*time.Millisecond) {
			return nil, context.Cause(ctx)
		}
	}
}
