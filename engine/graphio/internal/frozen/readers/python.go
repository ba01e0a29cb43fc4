package readers

import (
	"encoding/json"
	"regexp"
	"strconv"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
)

// pythonLiterals is what the Python package says, in comments, of a DataFrame that it has saved: in which columns the cells are
// Python literals, such as 7 or (1, 2), and which cells of those are mere text. It cannot know which columns will be the ends.
type pythonLiterals map[int]map[string]bool

var pythonComment = regexp.MustCompile(`^# python (literals|text) (\d+) ?(.*)`)

func (p pythonLiterals) note(comment []byte) {
	m := pythonComment.FindSubmatch(comment)
	if m == nil {
		return
	}
	column, _ := strconv.Atoi(string(m[2])) // one that is too large is no column
	if p[column] == nil {
		p[column] = map[string]bool{}
	}
	var text string
	if json.Unmarshal(m[3], &text) == nil {
		p[column][text] = true
	}
}

// mark gives each node whose name is a literal the attribute from which the package restores its type.
func (p pythonLiterals) mark(e *edgeList) error {
	if p[e.Source] == nil && p[e.Target] == nil {
		return nil
	}
	marked := map[int32]bool{}
	return e.Data(func(fields [][]byte) error {
		for _, column := range []int{e.Source, e.Target} {
			name := lexical.Cell(fields, column)
			v, isNode := e.Nodes.Find(name)
			if !isNode || marked[v] || p[column] == nil || p[column][string(name)] {
				continue
			}
			marked[v] = true
			if err := e.SetAttribute(v, "_python", "("+string(name)+", {})"); err != nil {
				return err
			}
		}
		return nil
	})
}
