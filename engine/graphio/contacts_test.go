package graphio

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// spellContacts lists them as "time source>target", with "..end" for a spell.
func spellContacts(list *contact.List) string {
	var all []string
	cursor, g := contact.NewCursor(&contact.Play{List: list}, false), list.Graph()
	for cursor.Start(0, "", 0); !math.IsInf(cursor.Time(0), 1); cursor.Skip(1) {
		sources, targets := cursor.Before(math.Inf(1))
		when := fmt.Sprint(cursor.Time(0))
		if list.HasSpells() {
			when += fmt.Sprint("..", cursor.End(0))
		}
		all = append(all, fmt.Sprintf("%s %s>%s", when, g.Name(int(sources[0])), g.Name(int(targets[0]))))
	}
	return strings.Join(all, ", ")
}

type contactCase struct {
	content string
	columns Overrides
	timing  Timing
}

func (c contactCase) read(t *testing.T) (*contact.List, Summary, error) {
	return ReadContacts(testkit.Write(t.TempDir(), "list.txt", c.content), Options{Direction: Influences, Overrides: c.columns}, c.timing)
}

func TestTheCommonFormsGiveTheSameContacts(t *testing.T) {
	const instants, spells = "0 11>12, 0 12>13, 1 11>12, 3 13>11", "0..2 11>12, 0..2 12>13, 1..3 11>12, 3..5 13>11"
	minutes := Timing{Unit: 60}
	for name, c := range map[string]struct {
		contactCase
		want string
	}{
		"SocioPatterns": {contactCase{content: "1291597340\t11\t12\tMED\tNUR\n1291597340\t12\t13\tNUR\tPAT\n" +
			"1291597400\t11\t12\tMED\tNUR\n1291597520\t13\t11\tPAT\tMED\n", timing: minutes}, instants},
		"SNAP, in no order":             {contactCase{content: "13 11 1082041141\n12 13 1082040961\n11 12 1082041021\n11 12 1082040961\n", timing: minutes}, instants},
		"KONECT":                        {contactCase{content: "% asym positive\n% 4 3 3\n11 12 1 60\n12 13 1 60\n11 12 1 120\n13 11 1 240\n", timing: minutes}, instants},
		"a header, a repeat and a loop": {contactCase{content: "timestamp,from,to\r\n5,11,12\r\n5,12,13\r\n5,11,12\r\n6,11,12\r\n7,11,11\r\n8,13,11\r\n"}, instants},
		"dates": {contactCase{content: "source,target,date\n11,12,2024-02-27\n12,13,2024-02-27\n11,12,2024-02-28\n13,11,2024-03-01\n",
			timing: Timing{Unit: 86400, InWords: true}}, instants},
		"time zones": {contactCase{content: "source,target,time\n11,12,2024-03-31T01:00:00+01:00\n12,13,2024-03-31T00:00:00Z\n" +
			"11,12,2024-03-31T03:00:00+02:00\n13,11,2024-03-31T05:00:00+02:00\n", timing: Timing{Unit: 3600}}, instants},
		"decimal commas":  {contactCase{content: "source;target;time\n11;12;0,1\n12;13;0,1\n11;12;0,2\n13;11;0,4\n", timing: Timing{Unit: 0.1}}, instants},
		"a named column":  {contactCase{content: "11 -1 12\n12 -1 13\n11 0 12\n13 2 11\n", columns: Overrides{Time: "2"}}, instants},
		"a duration":      {contactCase{content: "time,source,target\n5,11,12\n5,12,13\n6,11,12\n8,13,11\n", timing: Timing{Duration: 2}}, spells},
		"starts and ends": {contactCase{content: "a,b,on,off\n11,12,1,3\n12,13,1,3\n11,12,2,4\n13,11,4,6\n", columns: Overrides{Time: "on", End: "off"}}, spells},
	} {
		list, summary, err := c.read(t)
		if err != nil || spellContacts(list) != c.want {
			t.Errorf("%s is not read as %s: %v", name, c.want, err)
			continue
		}

		path := testkit.Write(t.TempDir(), "copy.txt", c.content)
		again, _, err := ReadContacts(path, Options{Direction: Influences, Overrides: c.columns, Reading: summary.Reading}, c.timing)
		if err != nil || spellContacts(again) != c.want {
			t.Errorf("%s is read otherwise from its record: %v", name, err)
		}
	}
}

func TestBadContactsAreRefusedWithTheLineAndTheCause(t *testing.T) {
	const top = "time,source,target,stop\n1,a,b,2\n"
	for want, c := range map[string]contactCase{
		":3: the contact has no time":            {content: top + ",b,c,3\n"},
		`:3: "soon" in column 1`:                 {content: top + "soon,b,c,3\n"},
		`:3: "NaN" in column 1`:                  {content: top + "NaN,b,c,3\n"},
		":3: the contact ends at 3, before":      {content: top + "4,b,c,3\n", columns: Overrides{End: "stop"}},
		":3: the time 2024-01-01 is a date":      {content: top + "2024-01-01,b,c,3\n"},
		":3: a spreadsheet has rounded":          {content: top + "1.7E+12,b,c,3\n"},
		"has a spreadsheet's error for its time": {content: top + "#N/A,b,c,3\n"},
		`:2: "2024-02-30" in column 1`:           {content: "time,source,target\n2024-02-30,a,b\n"},
		`:2: "04/07/2024" in column 1`:           {content: "time,source,target\n04/07/2024,a,b\n"},
		"no column is plainly of times":          {content: "a b\nb c\n"},
		"a word cannot say how long":             {content: top, timing: Timing{Unit: 86400, InWords: true}},
		"keep one of the two":                    {content: top, columns: Overrides{End: "stop"}, timing: Timing{Duration: 1}},
		"needs a row for each contact":           {content: "*Vertices 2\n*Arcs\n1 2\n"},
	} {
		if _, _, err := c.read(t); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v, want %q", c.content, err, want)
		}
	}
}

func TestAListPastTheLimitIsRefusedBeforeItsRowsAreRead(t *testing.T) {
	c := contactCase{content: "time,source,target\nbad,a,b\n" + strings.Repeat("\n", contact.MaxContacts+2000)}
	if _, _, err := c.read(t); !strings.Contains(fmt.Sprint(err), "limit of 50000000 contacts") {
		t.Error(err)
	}
}

func TestARoundAndItsBurstiness(t *testing.T) {
	list, _, err := contactCase{content: "time,source,target\n10,a,b\n12,a,b\n20,a,b\n23,b,a\n"}.read(t)
	testkit.Check(t, err)
	testkit.Near(t, "the span", list.Span(), 13, 0)
	testkit.Near(t, "the round", list.Round(), 13+2, 0)
	testkit.Near(t, "the burstiness of the gaps 2 and 8", list.Burstiness(), (3.-5)/(3+5), 1e-15)
}
