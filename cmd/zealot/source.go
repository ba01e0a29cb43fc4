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
	"github.com/zealot-sim/zealot/internal/broker"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/wire"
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
func openSource(ctx context.Context, argument string, flags *connection) (s *source, err error) {
	s = &source{dir: argument}
	_, absent := os.Stat(filepath.Join(argument, format.SpecFile))
	named := flags.URL != "" || (os.Getenv("NATS_URL") != "" && wire.Name(argument).Valid())
	if absent != nil && named {
		s.name = argument
		s.dir = ""
		if !wire.Name(argument).Valid() {
			return s, problem.New("%q is neither a dataset's folder nor the name of an experiment; `zealot status` lists those", argument)
		}
		return s, s.connectShared(flags)
	}
	for ; ; s.waited = true {
		if info, err := os.Stat(argument); live.Folder(argument).Finished() || (err == nil && !info.IsDir()) {
			d, err := dataset.Open(argument)
			if err != nil {
				return s, err
			}
			s.name, s.dir, s.cleanup = d.Manifest.Name, d.Dir, append(s.cleanup, d.Close)
			_, err = d.Scenarios()
			return s, err
		}
		head, _ := format.ReadHead(os.DirFS(argument))
		s.name = head.Name
		if client, ok := broker.Find(argument); s.name != "" && flags.URL != "" {
			return s, s.connectShared(flags)
		} else if s.name != "" && ok && s.connect(client.Connect()) == nil {
			return s, nil
		} else if s.name != "" && !ok && os.Getenv("NATS_URL") != "" && s.waited {
			return s, s.connectShared(flags)
		}
		if !s.waited {
			notice("Waiting for `zealot run` to write to %s. For an experiment on a shared broker, give --nats.", argument)
		}
		if !wire.Sleep(ctx, 50*time.Millisecond) {
			return s, context.Cause(ctx)
		}
	}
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
