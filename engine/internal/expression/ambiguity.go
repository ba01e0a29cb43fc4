package expression

import (
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser/lexer"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

var (
	comparisons = []string{"<", "<=", ">", ">=", "==", "!="}
	sums        = []string{"+", "-"}
	products    = []string{"*", "/", "%", "^", "**"}
	separators  = []string{"and", "&&", "or", "||", "?", ":", ",", "if", "else"}
)

// findAmbiguity describes the first place at which languages would group a formula in different ways, or returns nil. The syntax
// tree has no brackets, so it goes by the tokens. The formula must be one that the parser takes.
func findAmbiguity(source string) error {
	tokens, err := lexer.Lex(file.NewSource(source))
	if err != nil {
		return err
	}
	for i, token := range tokens {
		c := clauseAt([]rune(source), tokens[i:])
		if token.Is(lexer.Operator, "not", "!") {
			err = c.checkNegation()
		}
		startsClause := i == 0 || tokens[i-1].Is(lexer.Operator, separators...) || tokens[i-1].Is(lexer.Bracket, "(", "[", "{")
		if err == nil && startsClause {
			err = c.checkChain()
		}
		if err != nil {
			return fmt.Errorf("%s: %w", place(source, token.From), err)
		}
	}
	return nil
}

// clause is a part of a formula that has no and, or or ? outside its brackets.
type clause struct {
	source    []rune
	first     lexer.Token
	end       int           // in characters
	operators []lexer.Token // those outside its brackets that stand between two values
}

// clauseAt returns the clause that begins with the first token.
func clauseAt(source []rune, tokens []lexer.Token) clause {
	c, depth, followsValue := clause{source: source, first: tokens[0]}, 0, false
	for _, token := range tokens {
		switch {
		case token.Is(lexer.Bracket, "(", "[", "{"):
			depth++
		case token.Kind == lexer.Bracket:
			depth--
		}
		if depth < 0 || token.Kind == lexer.EOF || (depth == 0 && token.Is(lexer.Operator, separators...)) {
			break
		}
		if depth == 0 && followsValue && token.Kind == lexer.Operator {
			c.operators = append(c.operators, token)
		}
		followsValue = token.Kind != lexer.Operator
		c.end = token.To
	}
	return c
}

func (c clause) text(from, to int) string {
	return problem.Clip(strings.TrimSpace(string(c.source[from:to])))
}

func (c clause) operatorsAmong(kinds ...[]string) []lexer.Token {
	isOther := func(token lexer.Token) bool { return !slices.Contains(slices.Concat(kinds...), token.Value) }
	return slices.DeleteFunc(slices.Clone(c.operators), isOther)
}

// checkNegation takes a clause that begins with a negation. In Python, R and SQL that reaches to the clause's end, and in C only to
// the next operator.
func (c clause) checkNegation() error {
	later := c.operatorsAmong(comparisons, sums)
	if c.first.Value == "!" {
		later = c.operatorsAmong(comparisons, sums, products)
	}
	if len(later) == 0 {
		return nil
	}
	return fmt.Errorf("it is not clear how far %s reaches; add brackets, as in `%[1]s (%s)` or `(%s) %s`",
		c.first.Value, c.text(c.first.To, c.end), c.text(c.first.From, later[0].From), c.text(later[0].From, c.end))
}

// checkChain refuses a == b == c, which Python reads as two comparisons, and C as a comparison of c with a truth value.
func (c clause) checkChain() error {
	chain := c.operatorsAmong(comparisons)
	isEquality := func(token lexer.Token) bool { return token.Value == "==" || token.Value == "!=" }
	if len(chain) < 2 || !slices.ContainsFunc(chain, isEquality) {
		return nil
	}
	left, middle, right := c.text(c.first.From, chain[1].From), c.text(chain[0].To, chain[1].From), c.text(chain[1].From, c.end)
	return fmt.Errorf("== and != cannot be chained; add brackets, as in `(%s) and (%s %s)` or `(%[1]s) %[3]s`", left, middle, right)
}
