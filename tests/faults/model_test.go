package faults

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

// A switch is something that clients turn on and off: one of the two contested cards is secret, or the reader is suspended.
const (
	contested   = 2
	readerIsOut = contested
	switches    = contested + 1
)

// A state is all that one faultless server would know.
type state struct {
	on         [switches]bool
	rules      rules
	registered int

	// undecided counts the writes that turn each switch off, and on, whose outcome their clients never learned.
	// Each may take effect once, at any later time, or never.
	undecided [switches][2]int
}

// These are the operations.
type (
	turn struct {
		which    int
		on       bool
		isUnsure bool
	}
	register struct{}
	rules    struct {
		revision    string
		allowReader bool
	}
	decide struct {
		user string
		card int
	}
	list struct{ user string }
)

// An answer is what a decision or a listing has shown.
type answer struct {
	revision string
	shown    [contested]bool
	total    int
}

func (s state) answer(question any) answer {
	a := answer{revision: s.rules.revision}
	admits := func(user string) bool { return user != "reader" || s.rules.allowReader && !s.on[readerIsOut] }
	switch q := question.(type) {
	case decide:
		a.shown[q.card] = admits(q.user) && !s.on[q.card]
	case list:
		if !admits(q.user) {
			break
		}
		a.total = s.registered
		for card := range contested {
			a.shown[card] = !s.on[card]
			a.total += number(a.shown[card])
		}
	}
	return a
}

func number(b bool) int {
	if b {
		return 1
	}
	return 0
}

// explain returns the states that give the answer. It lets no more undecided writes take effect than it must,
// which loses nothing, since the others still can.
func (s state) explain(question any, got answer) (states []any) {
	var enough []int
	for flips := range 1 << switches {
		next, isPossible := s, !slices.ContainsFunc(enough, func(fewer int) bool { return flips&fewer == fewer })
		for which := range switches {
			if flips>>which&1 == 1 {
				next.on[which] = !s.on[which]
				left := &next.undecided[which][number(next.on[which])]
				*left--
				isPossible = isPossible && *left >= 0
			}
		}
		if isPossible && next.answer(question) == got {
			states, enough = append(states, next), append(enough, flips)
		}
	}
	return states
}

func step(before, input, output any) []any {
	s := before.(state)
	switch op := input.(type) {
	case turn:
		if op.isUnsure {
			s.undecided[op.which][number(op.on)]++
		} else {
			s.on[op.which] = op.on
		}
	case register:
		s.registered++
	case rules:
		s.rules = op
	default:
		return s.explain(input, output.(answer))
	}
	return []any{s}
}

func modelFrom(first rules) porcupine.Model {
	model := porcupine.NondeterministicModel{
		Init:              func() []any { return []any{state{rules: first}} },
		Step:              step,
		DescribeOperation: func(input, output any) string { return fmt.Sprintf("%T%+[1]v: %+v", input, output) },
	}
	return model.ToModel()
}

func TestTheModelRefusesWhatOneServerCouldNotAnswer(t *testing.T) {
	first, second := rules{"first", true}, rules{"second", true}
	asks := func(op any, a answer) porcupine.Operation { return porcupine.Operation{Input: op, Output: a} }
	does := func(op any) porcupine.Operation { return porcupine.Operation{Input: op} }
	allowed, denied := asks(decide{"reader", 0}, answer{"first", [contested]bool{true}, 0}), asks(decide{"reader", 0}, answer{revision: "first"})
	hides, mayHide := does(turn{on: true}), does(turn{on: true, isUnsure: true})
	for name, c := range map[string]struct {
		history []porcupine.Operation
		want    porcupine.CheckResult
	}{
		"a relabel holds":             {[]porcupine.Operation{allowed, hides, denied}, porcupine.Ok},
		"an allow after a relabel":    {[]porcupine.Operation{hides, allowed}, porcupine.Illegal},
		"an allow after a suspension": {[]porcupine.Operation{does(turn{which: readerIsOut, on: true}), allowed}, porcupine.Illegal},
		"an earlier revision":         {[]porcupine.Operation{does(second), allowed}, porcupine.Illegal},
		"a lost card":                 {[]porcupine.Operation{does(register{}), asks(list{"reader"}, answer{"first", [contested]bool{true, true}, 2})}, porcupine.Illegal},
		"an unsure write comes late":  {[]porcupine.Operation{mayHide, allowed, denied}, porcupine.Ok},
		"an unsure write is undone":   {[]porcupine.Operation{mayHide, denied, allowed}, porcupine.Illegal},
		"an unsure write comes twice": {[]porcupine.Operation{mayHide, denied, does(turn{}), denied}, porcupine.Illegal},
	} {
		for i := range c.history {
			c.history[i].Call, c.history[i].Return = int64(2*i), int64(2*i+1)
		}
		if got := porcupine.CheckOperationsTimeout(modelFrom(first), c.history, time.Minute); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}
