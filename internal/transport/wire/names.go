// Package wire is what runners, sinks and viewers agree on: subjects, streams, messages, and an experiment's life on
// the broker. docs/stream.md describes the public part.
package wire

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Headers of a frame.
const (
	HeaderScenario = "Zealot-Scenario" // or the graph's id, for nodes and edges
	HeaderBase     = "Zealot-Base"     // the scenario's name before the sweep
	HeaderFirstRow = "Zealot-First-Row"
	HeaderRows     = "Zealot-Rows"
	HeaderFormat   = "Zealot-Format" // the version that says which columns the table has; absent, it is 1
)

// The branches of an experiment's subjects that its frame stream stores, and a token that matches both.
const (
	Public    = "frames"  // Arrow frames, which the broker passes on to viewers
	Private   = "private" // frames that only Zealot can read, for as long as it is known that nobody watches
	AnyBranch = "*"
)

// SharedSinks is the group of the sink services. The sink of `zealot run` has a group of its own.
const SharedSinks = "shared"

// Submitted is where runners hear that there is new work, sooner than by looking.
const Submitted = "zealot.submitted"

// Name is an experiment's name, from which the names of all its things on the broker follow.
type Name string

var validName = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_-]{0,63}$`)

// Valid reports whether the name is safe as a subject's token and as a folder's name.
func (n Name) Valid() bool { return validName.MatchString(string(n)) }

// Check is Valid for a name that a user has given.
func (n Name) Check() error {
	if !n.Valid() {
		return problem.New("%q is not the name of an experiment; `zealot status` lists them", string(n))
	}
	return nil
}

// NameIn returns the name in one of an experiment's subjects.
func NameIn(subject string) Name {
	_, rest, _ := strings.Cut(subject, ".")
	name, _, _ := strings.Cut(rest, ".")
	return Name(name)
}

// Subject returns zealot.NAME followed by the tokens.
func (n Name) Subject(tokens ...string) string {
	return "zealot." + string(n) + "." + strings.Join(tokens, ".")
}

// The streams' names begin with these.
const (
	taskStreams  = "ZEALOT_TASKS_"
	frameStreams = "ZEALOT_FRAMES_"
)

// TaskStream names the work queue, whose metadata hold the experiment's Record.
func (n Name) TaskStream() string { return taskStreams + string(n) }

// FrameStream names the stream of frames.
func (n Name) FrameStream() string { return frameStreams + string(n) }

// Bucket names the object store with the spec, its inputs and the outline.
func (n Name) Bucket() string { return "ZEALOT_" + string(n) }

// TaskSubject returns the subject on which a task waits.
func (n Name) TaskSubject(task int) string { return n.Subject("tasks", strconv.Itoa(task)) }

// TaskFrames matches the frames of a task; of one attempt or, with "*", of all.
func (n Name) TaskFrames(task int, attempt string) string {
	return n.Subject(AnyBranch, "*", "*", strconv.Itoa(task), attempt, "*")
}

// Address is what a frame's subject says.
type Address struct {
	Table   string
	Index   int // the scenario's or graph's position in the spec
	Task    int
	Attempt string
	Part    int
}

// Subject returns the address under a branch of the frame stream, or under "live".
func (a Address) Subject(n Name, branch string) string {
	return n.Subject(branch, fmt.Sprintf("%s.%d.%d.%s.%d", a.Table, a.Index, a.Task, a.Attempt, a.Part))
}

// ParseAddress is the inverse of Address.Subject.
func ParseAddress(subject string) (a Address, ok bool) {
	tokens := strings.Split(subject, ".")
	if len(tokens) != 8 {
		return a, false
	}
	a.Table, a.Attempt = tokens[3], tokens[6]
	for i, number := range map[int]*int{4: &a.Index, 5: &a.Task, 7: &a.Part} {
		parsed, err := strconv.Atoi(tokens[i])
		if err != nil || parsed < 0 {
			return a, false
		}
		*number = parsed
	}
	return a, true
}
