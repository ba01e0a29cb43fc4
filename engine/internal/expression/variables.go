package expression

import "slices"

// The positions of the variables among the values that an expression is given. The node's attributes follow them, in the
// order of Expression.Attributes.
const (
	Own = iota
	To
	Heard
	Total
	Share
	OwnShare

	Time
	Age
	Degree
	Shares         // the first of a list, with an entry for each opinion
	Overall        = Shares + listLength
	FirstAttribute = Overall + listLength

	listLength = 127 // the most opinions
)

// Variables has the names of the variables of engine 2, by their positions. No parameter can be called like one of them.
var Variables = [Time]string{"own", "to", "heard", "total", "share", "own_share"}

// laterVariables has the positions of the others. A parameter of the same name wins, as released specs may have one.
var laterVariables = map[string]int{"t": Time, "age": Age, "degree": Degree, "shares": Shares, "overall": Overall}

const variableNames = "own, to, heard, total, share, own_share, t, age, degree, shares[k], overall[k]"

// Uses tells which of the later variables an expression reads.
type Uses struct{ Time, Age, Degree, Shares, Overall bool }

func usesOf(names []string) Uses {
	has := func(name string) bool { return slices.Contains(names, name) }
	return Uses{Time: has("t"), Age: has("age"), Degree: has("degree"), Shares: has("shares"), Overall: has("overall")}
}
