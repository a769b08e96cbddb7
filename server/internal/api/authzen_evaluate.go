package api

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
)

// maxInherited keeps a small request from growing a thousandfold through its defaults.
const maxInherited = 4 * maxBody

// semantics tells of each whether a verdict ends the batch.
var semantics = map[string]func(archive.Verdict) bool{
	"execute_all":            func(archive.Verdict) bool { return false },
	"deny_on_first_deny":     func(v archive.Verdict) bool { return !v.Allow },
	"permit_on_first_permit": func(v archive.Verdict) bool { return v.Allow },
}

type evaluated struct {
	Decision bool `json:"decision"`
	Context  struct {
		Reason string `json:"reason,omitzero"`
		Error  struct {
			Status  int    `json:"status"`
			Message string `json:"message"`
		} `json:"error,omitzero"`
	} `json:"context,omitzero"`
}

// denial says why a question did not reach the policy. The policy's own denial never has a cause, which could tell of a hidden card.
func (s *api) denial(cause error, r *http.Request) (e evaluated) {
	if errors.Is(cause, errForeignType) {
		e.Context.Reason = cause.Error()
		return e
	}
	p := s.explain(cause, r)
	e.Context.Error.Status, e.Context.Error.Message = p.Status, p.Detail
	return e
}

func (s *api) evaluation(c echo.Context, caller archive.Caller) error {
	r, err := decodeAuthZEN[accessRequest](c)
	if err != nil {
		return err
	}
	return s.evaluateOne(c, caller, r)
}

func (s *api) evaluateOne(c echo.Context, caller archive.Caller, r accessRequest) error {
	q, err := r.question(soughtNothing)
	if errors.Is(err, errForeignType) {
		return answer(c, http.StatusOK, s.denial(err, c.Request()))
	}
	if err != nil {
		return err
	}
	allow, _, err := s.archive.Decide(c.Request().Context(), caller, *q)
	if err != nil {
		return err
	}
	return answer(c, http.StatusOK, evaluated{Decision: allow})
}

type accessBatch struct {
	accessRequest
	Items   batchOf[jsontext.Value] `json:"evaluations"` // read one by one, so that a bad one spoils only itself
	Options struct {
		Semantic string `json:"evaluations_semantic"`
	} `json:"options"`
}

type evaluatedBatch struct {
	Results []evaluated `json:"evaluations"`
}

func (s *api) evaluations(c echo.Context, caller archive.Caller) error {
	b, err := decodeAuthZEN[accessBatch](c)
	if err != nil {
		return err
	}
	isLast, known := semantics[cmp.Or(b.Options.Semantic, "execute_all")]
	if !known {
		return problemf(http.StatusBadRequest, "`options.evaluations_semantic` must be execute_all, deny_on_first_deny or permit_on_first_permit")
	}
	if len(b.Items) == 0 {
		return s.evaluateOne(c, caller, b.accessRequest)
	}
	if err := b.checkSize(); err != nil {
		return err
	}
	questions, faults := make([]*archive.Question, len(b.Items)), make([]error, len(b.Items))
	for i, item := range b.Items {
		questions[i], faults[i] = b.itemQuestion(item)
	}
	verdicts, err := s.archive.DecideEach(c.Request().Context(), caller, questions, isLast)
	if err != nil {
		return err
	}
	results := make([]evaluated, len(verdicts))
	for i, verdict := range verdicts {
		if cause := cmp.Or(faults[i], verdict.Refusal); cause != nil {
			results[i] = s.denial(cause, c.Request())
		} else {
			results[i].Decision = verdict.Allow
		}
	}
	return answer(c, http.StatusOK, evaluatedBatch{results})
}

func (b accessBatch) checkSize() error {
	defaults, err := json.Marshal(b.accessRequest)
	if len(defaults)*len(b.Items) > maxInherited {
		return problemf(http.StatusRequestEntityTooLarge, "the defaults, counted once for each evaluation, are larger than %d MiB", maxInherited>>20)
	}
	return err
}

// itemQuestion lets each entity of the item replace its default whole.
func (b accessBatch) itemQuestion(item jsontext.Value) (*archive.Question, error) {
	r, err := decodeObject[accessRequest](item, "an evaluation")
	if err != nil {
		return nil, err
	}
	r.Subject, r.Action, r.Resource = cmp.Or(r.Subject, b.Subject), cmp.Or(r.Action, b.Action), cmp.Or(r.Resource, b.Resource)
	if r.Context == nil {
		r.Context = b.Context
	}
	return r.question(soughtNothing)
}
