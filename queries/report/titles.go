package report

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// fitTitles letters the panels' titles, and breaks them into lines at their commas. All get as many lines, so the panels stay level.
func (f figure) fitTitles(width vg.Length) []string {
	const mostLines = 3
	style := f.panels[0].Title.TextStyle
	titles, lines := make([]string, len(f.panels)), 0
	for i, p := range f.panels {
		titles[i] = p.Title.Text
	}
	room := width
	if len(titles) > 1 {
		room -= style.Width("(m) ")
	}
	wrapped := make([][]string, len(titles))
	for i, title := range titles {
		wrapped[i] = wrap(style, title, room)
		lines = max(lines, len(wrapped[i]))
	}
	if lines > mostLines || slices.ContainsFunc(slices.Concat(wrapped...), func(line string) bool { return style.Width(line) > room }) {
		lines = 1
		for i, title := range shortened(style, titles, room) {
			wrapped[i] = []string{title}
		}
	}

	for i := range titles {
		titles[i] = strings.Join(wrapped[i], "\n") + strings.Repeat("\n ", lines-len(wrapped[i]))
		if len(titles) > 1 {
			titles[i] = fmt.Sprintf("(%c) %s", 'a'+i, titles[i])
		}
	}
	return titles
}

func wrap(style text.Style, title string, width vg.Length) (lines []string) {
	for part := range strings.SplitSeq(title, ", ") {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+", "+part) <= width {
			lines[last] += ", " + part
		} else {
			lines = append(lines, part)
		}
	}
	return lines
}

// shortened fits texts into a width. Of one that is too wide, it keeps the places at which it differs from the others.
func shortened(style text.Style, texts []string, width vg.Length) []string {
	fitted := slices.Clone(texts)
	for i, full := range texts {
		if style.Width(full) <= width {
			continue
		}
		runes := []rune(full)
		telling := tellingPlaces(runes, texts)
		for reach := min(len(runes), 60); reach >= 0 && style.Width(fitted[i]) > width; reach-- {
			fitted[i] = around(runes, telling, reach)
		}
	}
	return fitted
}

// tellingPlaces returns where a text first differs from each of some others. If there is none, its ends stand for it.
func tellingPlaces(runes []rune, others []string) (places []int) {
	for _, other := range others {
		theirs, at := []rune(other), 0
		for at < len(runes) && at < len(theirs) && runes[at] == theirs[at] {
			at++
		}
		if at < max(len(runes), len(theirs)) {
			places = append(places, min(at, len(runes)-1))
		}
	}
	if places == nil {
		return []int{0, len(runes) - 1}
	}
	return places
}

// around keeps the runes within reach of the places, and puts an ellipsis for each stretch of others.
func around(runes []rune, places []int, reach int) string {
	var kept []rune
	for i, r := range runes {
		switch {
		case slices.ContainsFunc(places, func(place int) bool { return i >= place-reach && i <= place+reach }):
			kept = append(kept, r)
		case len(kept) == 0 || kept[len(kept)-1] != '…':
			kept = append(kept, '…')
		}
	}
	return string(kept)
}
