package wire

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// What a runner can ask of a sink.
const (
	OpOpen   = "open"   // make the folder ready
	OpCheck  = "check"  // are this task's files whole?
	OpSeal   = "seal"   // store this part
	OpFinish = "finish" // write the manifest, or list the tasks that are not whole
	OpDone   = "done"   // is there a manifest?
)

// Request is a message to the sinks.
type Request struct {
	Op       string `json:"op"`
	ID       string `json:"id"`
	Identity string `json:"digest"`

	Table     string `json:"table,omitempty"`
	Partition string `json:"partition,omitempty"`
	Task      int    `json:"task,omitempty"`

	Subject   string         `json:"subject,omitempty"`
	Sequences []uint64       `json:"sequences,omitempty"`
	Rows      int            `json:"rows,omitempty"`
	Checksum  uint64         `json:"checksum,omitempty"` // XXH3 of each frame, seeded with the last
	Parts     map[string]int `json:"parts,omitempty"`    // in the seal of a last part: how many other parts each table has
	First     []Request      `json:"first,omitempty"`    // and the seals of those that are yet to be stored
}

// Reply is a sink's answer.
type Reply struct {
	Failure *Failure `json:"failure,omitempty"`
	Spec    []byte   `json:"spec,omitempty"` // of a folder that is refused, if it is short
	Whole   bool     `json:"whole,omitempty"`
	Empty   bool     `json:"empty,omitempty"` // the folder has no task's files
	Missing []int    `json:"missing,omitempty"`
	Totals

	// With a refusal, these describe the dataset that is in the way. It may be the same experiment in another format.
	Identity string   `json:"identity,omitempty"`
	Pins     []string `json:"pins,omitempty"`
}

// The kinds of Failure.
const (
	Passing = "passing" // ask again
	Lost    = "lost"    // the frames are gone: do the task again
	Refused = "refused" // it will never work
)

// Failure is an error of a sink.
type Failure struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
}

func (f *Failure) Error() string { return f.Message }

// Refuse returns a Failure that will never pass.
func Refuse(message string, args ...any) error {
	return &Failure{Kind: Refused, Message: fmt.Sprintf(message, args...)}
}

// Fails reports whether err is a Failure of the given kind.
func Fails(err error, kind string) bool {
	f, ok := errors.AsType[*Failure](err)
	return ok && f.Kind == kind
}

// Ask sends a request to the experiment's sinks once.
func Ask(ctx context.Context, nc *nats.Conn, r Record, request Request, timeout time.Duration) (reply Reply, err error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	request.ID, request.Identity = r.ID, r.Identity
	answer, err := nc.RequestWithContext(ctx, r.Name.Subject("sink", r.Sinks), Encode(request))
	if err != nil {
		return reply, err
	}
	if err := json.Unmarshal(answer.Data, &reply); err != nil || reply.Failure == nil {
		return reply, err
	}
	return reply, reply.Failure
}

// Encode returns a message of this package as JSON, which cannot fail for any of them.
func Encode(message any) []byte {
	encoded, _ := json.Marshal(message)
	return encoded
}

// Progress is what a runner publishes on zealot.NAME.progress.
type Progress struct {
	Task    int     `json:"task"`
	Runs    int     `json:"runs"`            // complete in this task so far
	Events  int64   `json:"events"`          // published by this attempt so far
	New     int64   `json:"new"`             // simulated since its last message, kept or not
	Paced   float64 `json:"paced,omitempty"` // the time that the paced run has reached
	Skipped bool    `json:"skipped,omitempty"`
	Time    float64 `json:"time,omitempty"` // how far its present run has come, if that goes on to a consensus
}

// Totals counts the changes of a finished experiment, so that a viewer can tell whether it has missed any.
type Totals struct {
	Events    int64 `json:"events"`
	Moves     int64 `json:"moves,omitempty"`
	Rewirings int64 `json:"rewirings,omitempty"`
}

// TotalsOf returns a dataset's.
func TotalsOf(m *format.Manifest) Totals {
	var totals Totals
	for name, summary := range m.Tables {
		totals.Add(name, summary.Rows)
	}
	return totals
}

// Add counts rows of a table, if they are changes.
func (t *Totals) Add(tableName string, rows int64) {
	if count := t.countOf(tableName); count != nil {
		*count += rows
	}
}

// Of returns the changes of the kind that a table holds, or 0 if it holds none.
func (t Totals) Of(tableName string) int64 {
	if count := t.countOf(tableName); count != nil {
		return *count
	}
	return 0
}

func (t *Totals) countOf(tableName string) *int64 {
	return map[string]*int64{table.Events: &t.Events, table.Moves: &t.Moves, table.Rewirings: &t.Rewirings}[tableName]
}

// The states in which an experiment ends.
const (
	Finished  = "finished"
	Failed    = "failed"
	Cancelled = "cancelled"
)

// End is the last message under zealot.NAME.live.
type End struct {
	State string `json:"state"`
	Totals
	Error string `json:"error,omitempty"`
}

// Service is a runner's or a sink's answer to a request on zealot.NAME.services.
type Service struct {
	Sinks  string `json:"sinks,omitempty"`  // a sink's group
	Engine int    `json:"engine,omitempty"` // a runner's newest version; it has all before that too
	Format int    `json:"format,omitempty"` // likewise
	Trouble

	FinishedTasks int `json:"finished_tasks,omitempty"` // those of the sink's dataset, if that is finished and the Call asks
}

// Call is the body of a request on zealot.NAME.services, and of a message on Submitted.
type Call struct {
	Name   Name   `json:"name"`
	Domain string `json:"domain"`         // of the caller's JetStream
	Gone   bool   `json:"gone,omitempty"` // that JetStream does not have the experiment
}

// Sleep waits, and reports false if ctx ended first.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
