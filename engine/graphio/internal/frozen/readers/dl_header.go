package readers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// dlHeader is what a UCINET DL file says before "data:".
type dlHeader struct {
	format       string // in full, and in lower case
	rows         int
	columns      int
	twoMode      bool
	noDiagonal   bool
	embedded     [3]bool     // for rows, columns and matrices: their labels stand in the data
	labels       [3][]string // those that are listed in the header: for rows, columns and matrices
	listingSides []int       // whose labels the coming lines hold
	matrices     int         // how many networks the file holds; 0 means 1
}

// ofMatrices is the place of the matrices in dlHeader.labels, after those of the rows and the columns.
const ofMatrices = 2

var (
	dlWord    = regexp.MustCompile(`"[^"]*"|[^\s,]+`)
	dlSetting = regexp.MustCompile(`(?i)\b(n|nr|nc|nm|format|diagonal)\b[\s=]+(\w+)`)
	dlSection = regexp.MustCompile(`(?i)(?:^|[\s,])(?:(row|col|column|matrix|level)\s+)?(?:(labels)(?:\s*:?\s*(embedded):?|\s*:)|data\s*:)`)
	dlFormats = map[string]string{
		"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2",
	}
)

func dlWords(line string) []string {
	words := dlWord.FindAllString(line, -1)
	for i, word := range words {
		words[i] = strings.TrimSpace(strings.Trim(word, `"`))
	}
	return words
}

// readLine returns whether the data have begun, and what the line holds of them.
func (h *dlHeader) readLine(line string) (begun bool, data string, err error) {
	for {
		at := dlSection.FindStringSubmatchIndex(line)
		if at == nil {
			return false, "", h.readText(line)
		}
		if err := h.readText(line[:at[0]]); err != nil {
			return false, "", err
		}
		m := dlSection.FindStringSubmatch(line)
		line = line[at[1]:]
		if m[2] == "" {
			return true, line, h.check()
		}

		sides := map[string][]int{"": {0, 1}, "row": {0}, "col": {1}, "column": {1}, "matrix": {ofMatrices}, "level": {ofMatrices}}[strings.ToLower(m[1])]
		h.listingSides = sides
		if m[3] != "" {
			h.listingSides = nil
			for _, side := range sides {
				h.embedded[side] = true
			}
		}
	}
}

// readText takes settings, or labels within a list of them.
func (h *dlHeader) readText(text string) error {
	isSetting := strings.Contains(text, "=") && dlSetting.MatchString(text)
	if h.listingSides != nil && !isSetting {
		for _, side := range h.listingSides {
			h.labels[side] = append(h.labels[side], dlWords(text)...)
			if len(h.labels[side]) > collect.MaxDeclared {
				return fmt.Errorf("the file lists more than the limit of %d labels; save it as an edge list", collect.MaxDeclared)
			}
		}
		return nil
	}
	for _, m := range dlSetting.FindAllStringSubmatch(text, -1) {
		if err := h.set(strings.ToLower(m[1]), strings.ToLower(m[2])); err != nil {
			return err
		}
	}
	return nil
}

func (h *dlHeader) set(key, value string) error {
	switch key {
	case "format":
		h.format = cmp.Or(dlFormats[value], value)
		return nil
	case "diagonal":
		h.noDiagonal = value == "absent"
		return nil
	}
	var size collect.Numbered
	if err := size.Declare([]byte(value)); err != nil {
		return err
	}
	switch key {
	case "n":
		h.rows, h.columns = size.Count, size.Count
	case "nr":
		h.rows, h.twoMode = size.Count, true
	case "nc":
		h.columns, h.twoMode = size.Count, true
	case "nm":
		h.matrices = size.Count
	}
	return nil
}

func (h *dlHeader) check() error {
	h.format = cmp.Or(h.format, "fullmatrix")
	sameNodes := h.rows == h.columns && h.labels[0] != nil && slices.Equal(h.labels[0], h.labels[1])
	h.twoMode = strings.HasSuffix(h.format, "2") || (h.twoMode && !sameNodes)
	known := slices.Sorted(maps.Values(dlFormats))
	switch {
	case !slices.Contains(known, h.format):
		return fmt.Errorf("the DL format %q is not read; export the network as one of %s", problem.Clip(h.format), strings.Join(known, ", "))
	case h.rows == 0 || h.columns == 0:
		return errors.New("the number of nodes is missing; start the file with a line such as \"DL N=34\"")
	case h.twoMode && h.format != "fullmatrix" && !strings.HasSuffix(h.format, "2"):
		return fmt.Errorf("the format %s has one kind of node; give N in place of NR and NC", h.format)
	}
	for side, count := range []int{h.rows, h.columns} {
		if listed := len(h.labels[side]); listed > 0 && listed != count {
			return fmt.Errorf("the file lists %d labels for %d nodes; correct the count, and put quotes around a label with a space", listed, count)
		}
	}
	return nil
}

// chooseMatrix returns the position, from 0, of the network that the user names.
func (h *dlHeader) chooseMatrix(name string) (int, error) {
	count, labels := max(h.matrices, 1), h.labels[ofMatrices]
	position, err := strconv.Atoi(name)
	if err != nil {
		position = 1 + slices.IndexFunc(labels, func(label string) bool { return strings.EqualFold(label, name) })
	}
	if name == "" && count == 1 {
		position = 1
	}
	if position >= 1 && position <= count {
		return position - 1, nil
	}

	choices := fmt.Sprintf("a position from 1 to %d", count)
	if labels != nil {
		choices += ", or one of " + problem.Clip(strings.Join(labels, ", "))
	}
	return 0, fmt.Errorf("the file holds %s; set `matrix` (--matrix) to %s", english.Plural(count, "network", ""), choices)
}
