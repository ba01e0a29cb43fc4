package config

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// The JSON of these types is what an identity is the digest of. So their names never change, and a new field must be
// omitzero, with a zero value that means what specs meant before it. They hold what the author asked for, and nothing
// that Zealot has worked out or worded.
type (
	experimentIdentity struct {
		Format  int            `json:"format"`
		Engine  int            `json:"engine"`
		Arrow   bool           `json:"arrow,omitzero"`
		Inputs  []string       `json:"inputs,omitzero"`
		Extends []format.Stage `json:"extends,omitzero"`
	}

	scenarioIdentity struct {
		Name           string         `json:"name"`
		Base           string         `json:"base"`
		Swept          []sweptValue   `json:"swept,omitzero"`
		Seed           int64          `json:"seed"`
		Runs           int            `json:"runs"`
		Until          float64        `json:"until"`
		Window         [2]float64     `json:"window"`
		Graph          string         `json:"graph"`
		Reading        string         `json:"reading,omitzero"`
		Model          *scenario.Spec `json:"model"`
		Published      *Published     `json:"published,omitzero"`
		PlotUntil      float64        `json:"plot_until,omitzero"`
		UntilConsensus bool           `json:"until_consensus,omitzero"`
		Record         *Record        `json:"record,omitzero"`
		Varied         []sweptValue   `json:"varied,omitzero"`
	}
)

func (e *Experiment) identify() string {
	head := experimentIdentity{Format: e.Format, Engine: e.Engine, Arrow: e.Arrow, Extends: e.stages}
	for _, input := range e.inputs {
		head.Inputs = append(head.Inputs, input.Name)
	}
	hash := sha256.New()
	lines := json.NewEncoder(hash)
	_ = lines.Encode(head) // these hold finite numbers, texts, lists and maps, so encoding cannot fail
	for _, s := range e.Scenarios {
		_ = lines.Encode(s.identity())
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func (s *Scenario) identity() scenarioIdentity {
	return scenarioIdentity{
		Name: s.Name, Base: s.About.Base, Swept: s.swept,
		Seed: s.Seed, Runs: s.Runs, Until: s.Until, Window: s.Window,
		Graph: s.Network.key, Reading: s.Network.reading + s.Network.extraReading, Model: s.spec,
		Published: s.About.Published, PlotUntil: s.About.PlotUntil,
		UntilConsensus: s.About.UntilConsensus, Record: s.About.Record, Varied: s.varied,
	}
}
