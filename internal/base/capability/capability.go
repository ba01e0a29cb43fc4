// Package capability holds the one table of what a model allows: which of its features combine, which engine and format they
// need, and whether the exact methods apply. The engine, the theory and the reader of specs all ask here.
package capability

import (
	"fmt"
	"iter"
	"strings"
)

// Set lists the features that a model or a spec uses.
type Set []string

// Add returns the set with a feature, if that is used.
func (s Set) Add(name string, used bool) Set {
	if !used {
		return s
	}
	return append(s, name)
}

// Has reports whether a feature is in the set.
func (s Set) Has(name string) bool {
	_, has := s.valueOf(name)
	return has
}

func (s Set) valueOf(name string) (value string, has bool) {
	for _, entry := range s {
		if key, value, _ := strings.Cut(entry, "="); key == name {
			return value, true
		}
	}
	return "", false
}

// rows yields those of the table that the set has, in the table's order and with their values filled in.
func (s Set) rows() iter.Seq[feature] {
	return func(yield func(feature) bool) {
		for _, f := range table {
			value, has := s.valueOf(f.name)
			if !has {
				continue
			}
			f.phrase = strings.ReplaceAll(f.phrase, "%s", value)
			f.obstacle = strings.ReplaceAll(f.obstacle, "%s", value)
			if !yield(f) {
				return
			}
		}
	}
}

// LeastEngine returns the first version of the engine that has all the features, and one that the version before it lacks.
func (s Set) LeastEngine() (version int, phrase string) {
	return s.least(func(f feature) int { return f.engine })
}

// LeastFormat returns the first format that has room for all the features, and one that the format before it lacks.
func (s Set) LeastFormat() (version int, phrase string) {
	return s.least(func(f feature) int { return f.format })
}

func (s Set) least(needs func(feature) int) (version int, phrase string) {
	version = 1
	for f := range s.rows() {
		if needs(f) > version {
			version, phrase = needs(f), f.phrase
		}
	}
	return version, phrase
}

// IsPlain reports whether the model is the paper's: at equal rates, every node that is no zealot copies a source.
func (s Set) IsPlain() bool {
	for f := range s.rows() {
		if f.notPlain {
			return false
		}
	}
	return true
}

// Obstacle returns the code of why the mean opinions solve no linear system, or "" if they do. Every exact method needs that.
func (s Set) Obstacle() string {
	for f := range s.rows() {
		if f.obstacle != "" {
			return f.obstacle
		}
	}
	return ""
}

// Conflict is the error of two features that do not combine.
type Conflict struct {
	Feature string // the one whose row excludes the other
	message string
}

func (c *Conflict) Error() string { return c.message }

// Check returns the first Conflict among the features, or nil.
func (s Set) Check() error {
	for f := range s.rows() {
		for _, excluded := range f.excludes {
			for other := range s.rows() {
				if other.name == excluded.other {
					message := fmt.Sprintf("%s does not combine with %s: %s", f.phrase, other.phrase, excluded.reason)
					return &Conflict{Feature: f.name, message: message}
				}
			}
		}
	}
	return nil
}
