package process

// Stepper is one way of simulating the stretch of a run between two interventions.
type Stepper interface {
	// Prepare is called at the start of a run and after each intervention. It may report that no node can change.
	Prepare(s *State) bool
	// Step moves the state on, at most to the time end, and appends the events on the way to out.
	Step(s *State, out *Events, end float64)
}

// Starter is a Stepper that follows the contacts of a run, and so must be told which run begins.
type Starter interface {
	// Start is called before Prepare, and goes to the state's time. It may leave a Fault.
	Start(s *State, seed int64, scenario string, run int)
}

// Still serves a run in which no node can change.
type Still struct{}

// Prepare implements Stepper.
func (Still) Prepare(*State) bool { return false }

// Step implements Stepper.
func (Still) Step(s *State, _ *Events, end float64) { s.Now = end }

// BlockSize is the number of rings drawn at a time. It is part of the random stream, and small enough that a product
// of so many uniform numbers cannot underflow: the chance is below 1e-80.
const BlockSize = 256

// A run changes its way of stepping by these. They decide events, and are frozen.
const (
	// LeastWindow is the fewest rings by which a stepper is judged.
	LeastWindow = 4096
	// Margin is how many times cheaper another stepper must be to take over.
	Margin = 2
)
