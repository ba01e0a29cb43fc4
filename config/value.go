package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// value is a piece of a spec that knows where it was written. Scenarios share values, so with() copies, never changes.
//
// Its readers do not return errors. As with a bufio.Scanner, the first fault is kept, and they go on with a harmless stand-in. So a
// run of keys reads as a list. Ask err before anything is built on what has been read.
type value struct {
	tag   string // YAML's: !!map, !!seq, !!str, !!int, !!float, !!bool or !!null
	text  string
	keys  []*value // of a mapping
	items []*value
	name  string // what to call it in a message
	line  string // where it was written, as in "study.yaml:7"

	isDefault bool // of the key until: nobody has written it, so contacts have their own
	isCount   bool // it has been read as a whole number

	fault *error // the first of the whole reading; all its values share it
}

// newOrigin starts a reading. The value stands for a place alone.
func newOrigin(line string) *value { return &value{line: line, fault: new(error)} }

// at returns a value of the same reading that stands for a place alone.
func (v *value) at(line string) *value { return &value{line: line, fault: v.fault} }

// beside returns a new value that counts as written where v was.
func (v *value) beside(tag, name, text string) *value {
	return &value{tag: tag, name: name, text: text, line: v.line, fault: v.fault}
}

// err returns the first fault of the reading, or nil.
func (v *value) err() error { return *v.fault }

// fail notes a fault, unless there has been one.
func (v *value) fail(message string, args ...any) { *v.fault = v.errorf(message, args...) }

// keep notes an error as the fault, unless there has been one.
func (v *value) keep(err error) {
	if v.err() == nil {
		*v.fault = err
	}
}

// errorf returns the error of a fault at v, or an earlier fault that may have led to it.
func (v *value) errorf(message string, args ...any) error {
	if err := v.err(); err != nil {
		return err
	}
	return problem.New("%s: %s", v.line, fmt.Sprintf(message, args...))
}

func (v *value) expected(what string) {
	found := strconv.Quote(problem.Clip(v.text))
	switch v.tag {
	case "!!map":
		found = "a mapping"
	case "!!seq":
		found = "a list"
	case "!!null":
		found = "empty"
	case "!!int", "!!float", "!!bool":
		found = problem.Clip(v.text)
	}
	if _, err := strconv.ParseFloat(v.text, 64); err == nil && v.tag == "!!str" && strings.Contains(what, "number") {
		what += ", without quotes"
	}
	v.fail("%s is %s; make it %s", v.name, found, what)
}

func (v *value) index(key string) int {
	return slices.IndexFunc(v.keys, func(k *value) bool { return k.text == key })
}

// get returns nil if the mapping, which may be nil itself, lacks the key.
func (v *value) get(key string) *value {
	if v == nil || v.index(key) < 0 {
		return nil
	}
	return v.items[v.index(key)]
}

func (v *value) need(key, example string) *value {
	if v.get(key) == nil {
		v.fail("%s has no %s; add one, as in `%s: %s`", v.name, key, key, example)
		return v.beside("!!null", key, "")
	}
	return v.get(key)
}

// only checks that v is a mapping of known keys.
func (v *value) only(known ...string) *value {
	if v.tag != "!!map" {
		v.expected("a mapping with keys from " + strings.Join(known, ", "))
	}
	for _, key := range v.keys {
		if !slices.Contains(known, key.text) {
			key.fail("unknown key %q in %s%s The keys are %s", problem.Clip(key.text), v.name,
				problem.Suggest(key.text, slices.Values(known)), strings.Join(known, ", "))
		}
	}
	return v
}

// oneOf returns which of the keys v has, and requires exactly one. It returns "" otherwise.
func (v *value) oneOf(keys ...string) string {
	present := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return v.get(key) == nil })
	if len(present) != 1 {
		v.fail("%s has %s; give it exactly one of %s",
			v.name, cmp.Or(strings.Join(present, " and "), "none of the keys that it needs"), strings.Join(keys, ", "))
		return ""
	}
	return present[0]
}

func (v *value) list() []*value {
	if v == nil || v.tag == "!!null" {
		return nil
	}
	if v.tag != "!!seq" {
		v.expected("a list, in [brackets] or with a dash before each item")
		return nil
	}
	return v.items
}

func (v *value) isScalar() bool { return v.tag != "!!map" && v.tag != "!!seq" && v.tag != "!!null" }

// The readers of scalars return the fallback for a key that is absent.

func (v *value) string(fallback string) string {
	if v == nil {
		return fallback
	}
	if !v.isScalar() {
		v.expected("a word or a text")
	}
	return v.text
}

func (v *value) word(fallback string, allowed ...string) string {
	word := v.string(fallback)
	if v != nil && !slices.Contains(allowed, word) {
		v.fail("%s cannot be %q%s Use one of %s",
			v.name, problem.Clip(word), problem.Suggest(word, slices.Values(allowed)), strings.Join(allowed, ", "))
		return allowed[0]
	}
	return word
}

func (v *value) bool(fallback bool) bool {
	if v == nil {
		return fallback
	}
	switch strings.ToLower(v.text) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
	default:
		v.expected("true or false")
	}
	return false
}

// number reads decimals only, so that 010 is ten.
func (v *value) number() (float64, bool) {
	x, err := strconv.ParseFloat(strings.ReplaceAll(v.text, "_", ""), 64)
	return x, (v.tag == "!!int" || v.tag == "!!float") && err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func (v *value) float(fallback, least, most float64) float64 {
	if v == nil {
		return fallback
	}
	x, ok := v.number()
	if !ok || x < least || x > most {
		v.expected(fmt.Sprintf("a number from %s to %s", shortest(least), shortest(most)))
		return least
	}
	return x
}

func (v *value) int(fallback, least, most int) int {
	if v == nil {
		return fallback
	}
	v.isCount = true
	x, ok := v.number()
	n, err := strconv.Atoi(v.text)
	if err != nil {
		n, ok = int(x), ok && x == math.Trunc(x) && math.Abs(x) <= 1<<53
	}
	if !ok || n < least || n > most {
		v.expected(fmt.Sprintf("a whole number from %d to %d", least, most))
		return least
	}
	return n
}

func shortest(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// plain returns v as encoding/json takes it.
func (v *value) plain() any {
	switch v.tag {
	case "!!map":
		fields := map[string]any{}
		for i, key := range v.keys {
			fields[key.text] = v.items[i].plain()
		}
		return fields
	case "!!seq":
		items := make([]any, len(v.items))
		for i, item := range v.items {
			items[i] = item.plain()
		}
		return items
	case "!!null":
		return nil
	case "!!bool":
		return v.bool(false)
	}
	if n, err := strconv.ParseInt(v.text, 10, 64); err == nil && v.tag == "!!int" {
		return n
	} else if x, ok := v.number(); ok {
		return x
	}
	return v.text
}
