package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/zealot-sim/zealot/internal/app/source"
	"github.com/zealot-sim/zealot/internal/app/viewer"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/broker"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// lookPause is how often the page's server looks whether its source has changed.
const lookPause = 200 * time.Millisecond

// page shows a source in a browser, and starts afresh whenever the source is resumed, repaired or replaced.
type page struct {
	viewer.Site
	argument, address string
	flags             *connection
	release           func() // lets go of the last source, once the next is being followed
}

func servePage(ctx context.Context, argument string, flags *connection, listen string) error {
	host, _, _, err := broker.SplitListen(listen)
	if err != nil {
		return err
	}
	p := &page{argument: argument, flags: flags, release: func() {}}
	defer func() { p.release() }()
	p.Wait(fmt.Sprintf("Waiting for %s to begin.", argument))
	var stop func()
	p.address, stop, err = serveHTTP(listen, p.Handler(host))
	if err != nil {
		return err
	}
	defer stop()
	notice("The page is at http://%s/ until Ctrl-C.", p.address)

	for first := true; ctx.Err() == nil; first = false {
		before := marksOf(argument)
		err := p.show(ctx)
		switch {
		case err == nil || ctx.Err() != nil:
		case first && marksOf(argument) == before:
			return err
		default:
			notice("warning: %v", err)
			p.Wait(err.Error())
			for began := time.Now(); marksOf(argument) == before && time.Since(began) < 10*time.Second && wire.Sleep(ctx, lookPause); {
				continue
			}
		}
	}
	return nil
}

// marks is what tells one state of a dataset's folder from another. Each is zero where its file is absent.
type marks struct {
	spec, manifest fileMark
	broker         broker.Client
}

type fileMark struct{ size, modified int64 }

func marksOf(dir string) marks {
	mark := func(name string) fileMark {
		info, err := os.Stat(filepath.Join(dir, name))
		if err != nil {
			return fileMark{}
		}
		return fileMark{info.Size(), info.ModTime().UnixNano()}
	}
	client, _ := broker.Find(dir)
	return marks{spec: mark(format.SpecFile), manifest: mark(format.ManifestFile), broker: client}
}

// show returns when what it shows is out of date.
func (p *page) show(ctx context.Context) error {
	s, err := p.flags.openSource(ctx, p.argument)
	releaseLast := sync.OnceFunc(p.release)
	defer releaseLast()
	if err != nil {
		p.release = func() {}
		return err
	}
	p.release = s.Close
	opened := marksOf(s.Dir)
	board, follow, err := openBoard(ctx, s)
	if err != nil {
		return err
	}
	p.Show(board, s.Dir)
	releaseLast()
	notice("Watching %s at http://%s/.", board.Experiment().Name, p.address)

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var following sync.WaitGroup
	following.Go(func() {
		defer cancel()
		if err := follow(ctx); err != nil && ctx.Err() == nil {
			notice("warning: %v", err)
		}
		awaitNext(ctx, s)
	})
	for wire.Sleep(ctx, lookPause) {
		if s.Dir != "" && marksOf(s.Dir).outdate(opened) {
			cancel()
		}
	}
	following.Wait()
	if s.Dir != "" {
		p.Wait(fmt.Sprintf("%s has changed; waiting for what it holds now.", p.argument))
	}
	return nil
}

// outdate reports whether the folder has another spec than it had, or another run is writing it.
func (m marks) outdate(opened marks) bool {
	return m.spec != opened.spec || (m.broker != opened.broker && m.broker != broker.Client{})
}

// awaitNext is for a source whose experiment has ended. It returns when its dataset changes, or it is submitted again.
func awaitNext(ctx context.Context, s *source.Source) {
	ended := marksOf(s.Dir).manifest
	if s.Conn != nil && !s.Shared {
		s.Conn.Close() // a broker under --retain waits for its consumers
	}
	var last wire.Record
	if s.Shared {
		last, _, _ = wire.LookupSoon(ctx, wire.JetStream(s.Conn), wire.Name(s.Name).TaskStream())
		if done, err := wire.WantSpec(s.Conn, wire.Name(s.Name)); err == nil {
			s.OnClose(done)
		}
	}
	for wire.Sleep(ctx, lookPause) && (s.Dir == "" || marksOf(s.Dir).manifest == ended) {
		if !s.Shared {
			continue
		}
		if queued, _, err := wire.LookupSoon(ctx, wire.JetStream(s.Conn), wire.Name(s.Name).TaskStream()); err == nil && queued.ID != last.ID {
			return
		}
	}
}
