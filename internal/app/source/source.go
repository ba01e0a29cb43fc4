// Package source finds the experiment that a viewer is to follow: in its folder, on its broker, or both.
package source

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

// Source is an experiment to follow, through its broker, its folder or both.
type Source struct {
	Name   string
	Dir    string     // "" if the folder is out of reach
	Conn   *nats.Conn // nil for a finished dataset
	Shared bool       // that broker outlives the experiment
	Waited bool       // it had not begun, so all of it is new

	surroundings Surroundings
	cleanup      []func()
}

// Surroundings is what the command knows of a shared broker, and how it speaks to its user.
type Surroundings struct {
	BrokerNamed   bool // by a flag
	BrokerImplied bool // by the environment
	Connect       func() (*nats.Conn, error)
	Notice        func(format string, args ...any)
}

// Close ends the connection, and removes what was fetched or unpacked.
func (s *Source) Close() {
	for _, clean := range s.cleanup {
		clean()
	}
}

// OnClose adds to what Close does.
func (s *Source) OnClose(cleanup func()) { s.cleanup = append(s.cleanup, cleanup) }

// Store returns the folder for a reader of the stream, or nil.
func (s *Source) Store() stream.Store {
	if s.Dir == "" {
		return nil
	}
	return live.Folder(s.Dir)
}

// Open takes a folder, an archive or the name of an experiment. It waits for a folder whose experiment has not begun.
func Open(ctx context.Context, argument string, around Surroundings) (*Source, error) {
	s := &Source{surroundings: around}
	if err := s.find(ctx, argument); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Source) find(ctx context.Context, argument string) error {
	_, err := os.Stat(filepath.Join(argument, format.SpecFile))
	isFolder := err == nil
	isName := wire.Name(argument).Valid()
	if !isFolder && (s.surroundings.BrokerNamed || (s.surroundings.BrokerImplied && isName)) {
		if !isName {
			return problem.New("%q is neither a dataset's folder nor the name of an experiment; `zealot status` lists those", argument)
		}
		s.Name = argument
		return s.connectShared()
	}

	s.Dir = argument
	for {
		if info, err := os.Stat(s.Dir); live.Folder(s.Dir).Finished() || (err == nil && !info.IsDir()) {
			return s.openFinished()
		}
		if found, err := s.findWriter(); found {
			return err
		}
		if !s.Waited {
			s.surroundings.Notice("Waiting for `zealot run` to write to %s. For an experiment on a shared broker, give --nats.", argument)
		}
		s.Waited = true
		if !wire.Sleep(ctx, 50*time.Millisecond) {
			return context.Cause(ctx)
		}
	}
}

// openFinished takes a finished folder or an archive.
func (s *Source) openFinished() error {
	d, err := dataset.Open(s.Dir)
	if err != nil {
		return err
	}
	s.Name, s.Dir = d.Manifest.Name, d.Dir
	s.cleanup = append(s.cleanup, d.Close)
	scenarios, err := d.Scenarios()
	if err != nil {
		return err
	}
	for _, scenario := range scenarios { // a viewer reads the files by itself
		for _, t := range format.Of(d.Format).Tables {
			if role := table.RoleOf(t); t.Partition != "scenario" || role == table.Detail || role == table.Start {
				continue
			}
			if _, err := d.Files(t.Name, scenario.Name); err != nil {
				return err
			}
		}
	}
	return nil
}

// findWriter connects to the broker through which the folder is being written, and reports false while none is known.
func (s *Source) findWriter() (found bool, err error) {
	spec, err := format.ReadSpec(disk.Dir(s.Dir))
	if disk.IsAbsent(err) {
		return false, nil
	}
	if err != nil {
		return true, err
	}

	s.Name = spec.Name
	ofRun, hasRun := broker.Find(s.Dir)
	switch {
	case s.Name == "":
		return false, nil
	case s.surroundings.BrokerNamed:
		return true, s.connectShared()
	case hasRun: // a run that was killed leaves an address which does not answer
		return s.connect(ofRun.Connect()) == nil, nil
	case s.surroundings.BrokerImplied && s.Waited: // by then a run would have left its address
		return true, s.connectShared()
	}
	return false, nil
}

func (s *Source) connectShared() error {
	s.Shared = true
	return s.connect(s.surroundings.Connect())
}

func (s *Source) connect(nc *nats.Conn, err error) error {
	if err == nil {
		s.Conn, s.cleanup = nc, append(s.cleanup, nc.Close)
	}
	return err
}

// Experiment reads the spec from the folder or, once it is there, from the broker.
func (s *Source) Experiment(ctx context.Context) (*config.Experiment, error) {
	if s.Dir != "" {
		return config.LoadStored(s.Dir)
	}
	scratch, err := disk.NewScratch()
	if err != nil {
		return nil, err
	}
	s.cleanup = append(s.cleanup, scratch.Remove)
	ctx, done := wire.Guard(ctx, s.Conn)
	e, err := s.awaitSpec(ctx, scratch.Dir)
	return e, done(err)
}

func (s *Source) awaitSpec(ctx context.Context, dir string) (*config.Experiment, error) {
	if _, err := wire.Check(ctx, wire.JetStream(s.Conn)); errors.Is(err, wire.ErrNoJetStream) {
		return nil, fmt.Errorf("cannot read the spec of %s: %w", s.Name, err)
	}
	gotSpec, err := wire.WantSpec(s.Conn, wire.Name(s.Name))
	if err != nil {
		return nil, err
	}
	defer gotSpec()
	for first := true; ; first = false {
		if e, err := producer.Fetch(ctx, s.Conn, s.Name, dir); err == nil || problem.Is(err) {
			return e, err
		} else if first {
			s.surroundings.Notice("Waiting for %s to be submitted.", s.Name)
		}
		if !wire.Sleep(ctx, 50*time.Millisecond) {
			return nil, context.Cause(ctx)
		}
	}
}
