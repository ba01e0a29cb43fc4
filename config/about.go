package config

import "slices"

// About describes a scenario to the readers of its dataset. It is stored in the column scenarios.parameters, which is
// compared when a dataset is verified. So a new field must be omitempty, and empty for every spec of a released format.
type About struct {
	Base           string         `json:"base"` // the scenario's name before the sweep
	Swept          []string       `json:"swept,omitempty"`
	Family         string         `json:"family"`
	Opinions       int            `json:"opinions"`
	Note           string         `json:"note,omitempty"`
	Interventions  []Intervention `json:"interventions,omitempty"`
	Published      *Published     `json:"published,omitempty"`
	PlotUntil      float64        `json:"plot_until,omitempty"`
	Activity       string         `json:"activity,omitempty"`        // the attribute that gives it, or its number
	UntilConsensus bool           `json:"until_consensus,omitempty"` // or until it has settled, where opinions are continuous
	Record         *Record        `json:"record,omitempty"`
	Rewires        bool           `json:"rewires,omitempty"`
	Design         int            `json:"design,omitempty"` // so many of the swept paths, at their end, are the design's
	Varied         []string       `json:"varied,omitempty"` // the paths in which the explicit scenarios differ by a number
	Paired         bool           `json:"paired,omitempty"`
	Continuous     *Continuous    `json:"continuous,omitempty"` // nil for discrete opinions; otherwise Opinions is 0
	Contacts       *Contacts      `json:"contacts,omitempty"`
}

// Contacts describes how a scenario plays a contact list.
type Contacts struct {
	Order  string  `json:"order"`
	Spells bool    `json:"spells,omitempty"`
	Round  float64 `json:"round"` // how long one lasts
	Repeat int     `json:"repeat"`
}

// Continuous describes opinions that are numbers.
type Continuous struct {
	Rule        string  `json:"rule"`
	Low         float64 `json:"low"`
	High        float64 `json:"high"`
	Synchronous bool    `json:"synchronous,omitempty"`
}

// Record says what is kept of a scenario's runs. Its JSON is part of the experiment's identity.
type Record struct {
	Events      *int    `json:"events,omitempty"` // how many of the first runs keep theirs; nil for all
	Every       float64 `json:"every"`
	ActiveLinks bool    `json:"active_links,omitempty"`
	Attribute   string  `json:"attribute,omitempty"`
}

// Kept returns how many of the first so many runs keep their events.
func (a About) Kept(runs int) int {
	if a.Record == nil || a.Record.Events == nil {
		return runs
	}
	return min(runs, *a.Record.Events)
}

// Thins reports whether some of so many runs do not keep their events.
func (a About) Thins(runs int) bool { return a.Kept(runs) < runs }

// Keeps reports whether a run keeps its events.
func (a About) Keeps(run int) bool { return a.Kept(run+1) > run }

// RecordsGroups reports whether the scenario has rows in the table group_samples.
func (a About) RecordsGroups() bool {
	return a.Record != nil && (a.Record.Attribute != "" || a.Opinions > 2)
}

// InterventionTimes returns when the interventions begin and end, in ascending order.
func (a About) InterventionTimes() []float64 {
	times := []float64{}
	for _, in := range a.Interventions {
		times = append(times, in.At)
		if in.Until > 0 {
			times = append(times, in.Until)
		}
	}
	slices.Sort(times)
	return times
}

// Intervention is an intervention as planned in whole people.
type Intervention struct {
	At          float64 `json:"at"`
	Mode        string  `json:"mode"`
	Target      float64 `json:"target,omitempty"`
	Backfire    float64 `json:"backfire"`
	Max         *int    `json:"max,omitempty"`
	Count       int     `json:"count"`
	Radicalised int     `json:"radicalised"`
	LimitedBy   string  `json:"limited_by,omitempty"`

	Opinion      *int     `json:"opinion,omitempty"`      // nil for 1
	Stubbornness *float64 `json:"stubbornness,omitempty"` // nil for 1
	Until        float64  `json:"until,omitempty"`
	Position     *float64 `json:"position,omitempty"` // in place of Opinion, where opinions are continuous
}

// Published holds the figures to show beside a scenario's own.
type Published struct {
	ErrorPct float64 `json:"error_pct"`
	SDPct    float64 `json:"sd_pct"`
}
