package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/output"
)

// messagesAreJSON reports whether a program, such as the Python package, reads standard error in place of a person.
func messagesAreJSON() bool { return os.Getenv("ZEALOT_MESSAGES") == "json" }

// message is a line of standard error for such a program. docs/python.md lists the kinds.
type message struct {
	Kind  string  `json:"kind"`
	Text  string  `json:"text"`
	Share float64 `json:"share,omitempty"`
}

func (m message) send() { _ = json.NewEncoder(os.Stderr).Encode(m) }

// notice prints a line for the user, apart from the results. Its first word may say what kind it is.
func notice(format string, args ...any) {
	text := output.Printable(fmt.Sprintf(format, args...))
	if !messagesAreJSON() {
		fmt.Fprintln(os.Stderr, text)
		return
	}
	for prefix, kind := range map[string]string{"zealot: ": "error", "warning: ": "warning", "note: ": "note"} {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(text), prefix); ok {
			message{Kind: kind, Text: rest}.send()
			return
		}
	}
	message{Kind: "info", Text: text}.send()
}
