package format

// ExtensionDir is where an extension is made, inside the dataset that it will become. That stays whole meanwhile.
const ExtensionDir = ".extension"

// Stage is what a dataset was before an extension. A stored spec lists them under `extends`, the oldest first, because they
// decide which rows share a file.
type Stage struct {
	Identity string  `json:"identity" yaml:"identity"`
	Tasks    int     `json:"tasks" yaml:"tasks"`          // how many it had in all
	Draws    []Count `json:"draws,omitzero" yaml:"draws"` // of each graph to which it added
	Runs     []Count `json:"runs,omitzero" yaml:"runs"`   // likewise, of each scenario
}

// Count says how many draws of a graph, or runs of a scenario, there were in all.
type Count struct {
	Of   string `json:"of" yaml:"of"`
	UpTo int    `json:"up_to" yaml:"up_to"`
}

// Lineage tells which experiment each of a dataset's tasks belongs to.
type Lineage struct {
	Identity string
	Stages   []Stage
}

// Of returns the identity that a task's last file names. Task 0 describes the scenarios, and every extension makes it again.
func (l Lineage) Of(task int) string {
	for _, stage := range l.Stages {
		if task > 0 && task < stage.Tasks {
			return stage.Identity
		}
	}
	return l.Identity
}
