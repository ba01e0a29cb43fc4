package zealot

import (
	"context"
	"time"

	"github.com/zealot-sim/zealot/producer"
)

// Stage is a step of Run. They come in this order, and later releases may add some.
type Stage string

// The stages.
const (
	Whole     Stage = "whole"     // the folder holds the whole dataset already, so Done follows
	Repairing Stage = "repairing" // in place of Starting: the folder held a finished dataset that is damaged
	Starting  Stage = "starting"
	Running   Stage = "running"
	Finished  Stage = "finished"  // the dataset is complete
	Lingering Stage = "lingering" // under Retain, the embedded broker waits for its other clients
	Done      Stage = "done"      // the folder is free; Run returns once the embedded broker has let go of its clients
)

// Progress says how far Run has come.
type Progress struct {
	Stage      Stage
	Runs       int    // that are complete
	Found      int    // of those, the ones that the folder had already
	Events     int64  // that were simulated in this call
	BrokerURL  string // of the embedded broker, from Running on
	WaitingFor string // why nothing has moved for some seconds, or ""

	Time float64 // how far the longest of the runs to consensus that are under way has come, or 0
}

func (p *pipeline) report(stage Stage) {
	p.progress.Stage = stage
	if p.options.Progress != nil {
		p.options.Progress(p.progress)
	}
}

// follow reports the progress until the experiment ends, or its folder is taken away.
func (p *pipeline) follow(ctx context.Context, tracker *producer.Tracker, submission *producer.Submission) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	ended := make(chan error, 1)
	go func() { ended <- tracker.Wait(ctx, submission) }()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	count := func() {
		p.progress.Runs, p.progress.Found, p.progress.Events = tracker.Counts()
		p.progress.Time = tracker.Time()
		p.progress.WaitingFor = tracker.WaitingFor()
	}
	for {
		count()
		p.report(Running)
		select {
		case <-ticker.C:
			if !p.room.InPlace() {
				cancel()
			}
		case err := <-ended:
			if err == nil {
				count()
				p.progress.WaitingFor = ""
				p.report(Finished)
			}
			return err
		}
	}
}
