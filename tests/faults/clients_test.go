package faults

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/anishathalye/porcupine"
)

// A crowd is the clients of a plant, with all that they have asked and been told.
type crowd struct {
	*plant
	began time.Time
	cards atomic.Int64 // designations given out

	mu      sync.Mutex
	history []porcupine.Operation
	seen    map[string]bool // revisions
}

func (c *crowd) now() int64 { return int64(time.Since(c.began)) }

func (c *crowd) note(op porcupine.Operation) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.history = append(c.history, op)
	if a, isAnswer := op.Output.(answer); isAnswer {
		c.seen[a.revision] = true
	}
}

func (c *crowd) hasSeen(revision string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.seen[revision]
}

// gather starts a reader and a writer for each server, and an admin who changes the rules.
// The function that it returns waits until each has finished what it was doing.
func (p *plant) gather(seed uint64) (c *crowd, disperse func()) {
	c = &crowd{plant: p, began: time.Now(), seen: map[string]bool{}}
	working, stop := context.WithCancel(p.t.Context())
	var clients sync.WaitGroup
	repeat := func(work func()) {
		clients.Go(func() {
			for ; working.Err() == nil; time.Sleep(10 * time.Millisecond) {
				work()
			}
		})
	}
	for i, s := range p.servers {
		reader, writer := rand.New(rand.NewPCG(seed, uint64(2*i))), rand.New(rand.NewPCG(seed, uint64(2*i+1)))
		repeat(func() { c.read(s, reader, time.Second) }) // it gives up, so that a paused server wakes to new requests
		repeat(func() {
			c.write(s, writer)
			c.read(p.servers[(i+1+writer.IntN(2))%3], writer, 200*time.Millisecond) // the likeliest to be stale
		})
	}
	repeat(c.changeRules)
	p.t.Cleanup(clients.Wait)
	return c, func() {
		stop()
		clients.Wait()
	}
}

// send returns the status 0 if no whole answer came.
func (c *crowd) send(s *server, wait time.Duration, token, method, path, body string) (status int, text []byte) {
	ctx, cancel := context.WithTimeout(c.t.Context(), wait)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, s.process.Load().URL+path, strings.NewReader(body))
	if err != nil {
		panic(err)
	}
	request.Header.Set("Authorization", "Bearer "+token)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err == nil {
		defer response.Body.Close()
		text, err = io.ReadAll(response.Body)
	}
	if err != nil {
		return 0, nil
	}
	status = response.StatusCode
	isRefusal := status == http.StatusServiceUnavailable && response.Header.Get("Retry-After") != ""
	if isTaken := status == http.StatusConflict && path == "/v1/cards"; status >= 300 && !isRefusal && !isTaken {
		c.t.Errorf("%s answers %s %s with %d, Retry-After %q: %s", s.name, method, path, status, response.Header.Get("Retry-After"), text)
	}
	return status, text
}

func (c *crowd) read(s *server, dice *rand.Rand, wait time.Duration) {
	user := []string{"reader", "reader", "colleague"}[dice.IntN(3)]
	if card := dice.IntN(2 * contested); card < contested {
		c.ask(s, decide{user, card}, wait)
	} else {
		c.ask(s, list{user}, wait)
	}
}

func (c *crowd) ask(s *server, question any, wait time.Duration) (status int) {
	var text []byte
	call := c.now()
	switch q := question.(type) {
	case decide:
		status, text = c.send(s, wait, c.app, http.MethodPost, "/v1/decide", fmt.Sprintf(`{"user": %q, "action": "view", "document": %q}`, q.user, designation(q.card)))
	case list:
		status, text = c.send(s, wait, c.app, http.MethodGet, fmt.Sprintf("/v1/cards?action=view&limit=%d&user=%s", contested, q.user), "")
	}
	if status != http.StatusOK {
		return status
	}
	var got struct {
		Revision string
		Allow    bool
		Total    int
		Cards    []struct{ Designation string }
	}
	if err := json.Unmarshal(text, &got); err != nil {
		c.t.Errorf("%v: %s", err, text)
	}
	a := answer{revision: got.Revision, total: got.Total}
	for card := range contested {
		q, _ := question.(decide)
		a.shown[card] = got.Allow && q.card == card
		for _, listed := range got.Cards {
			a.shown[card] = a.shown[card] || listed.Designation == designation(card)
		}
	}
	c.note(porcupine.Operation{Input: question, Output: a, Call: call, Return: c.now()})
	s.reads.Add(1)
	return status
}

func (c *crowd) write(s *server, dice *rand.Rand) {
	if which := dice.IntN(switches + 1); which < switches {
		c.turn(s, turn{which: which, on: dice.IntN(5) < 2})
	} else {
		c.register(s)
	}
}

func (c *crowd) turn(s *server, op turn) {
	method, path, body := []string{http.MethodDelete, http.MethodPut}[number(op.on)], "/v1/suspensions/reader", ""
	if op.which != readerIsOut {
		method, path = http.MethodPut, "/v1/cards/"+url.PathEscape(designation(op.which))+"/label"
		body = fmt.Sprintf(`{"label": %q}`, []string{"open", "secret"}[number(op.on)])
	}
	call := c.now()
	if status, _ := c.send(s, patience, c.admin, method, path, body); status/100 == 2 {
		c.note(porcupine.Operation{Input: op, Call: call, Return: c.now()})
		s.writes.Add(1)
		return
	}
	op.isUnsure = true
	c.note(porcupine.Operation{Input: op, Call: call, Return: call})
	c.awaitReady(s) // each unsure write would excuse one wrong answer, so there must be few
}

// register tries until it knows that the card is there, and all of that is one operation.
func (c *crowd) register(s *server) {
	call, card := c.now(), designation(contested+int(c.cards.Add(1)))
	for isRetry := false; c.t.Context().Err() == nil; isRetry = true {
		status, _ := c.send(s, patience, c.admin, http.MethodPost, "/v1/cards", fmt.Sprintf(`{"designation": %q, "products": ["nn"], "label": "open"}`, card))
		if status == http.StatusConflict && !isRetry {
			c.t.Errorf("%s is taken before it was registered", card)
		}
		if status != 0 && status != http.StatusServiceUnavailable {
			c.note(porcupine.Operation{Input: register{}, Call: call, Return: c.now()})
			s.writes.Add(1)
			return
		}
		c.awaitReady(s)
	}
}

func (c *crowd) readiness(s *server) int {
	status, _ := c.send(s, patience, "", http.MethodGet, "/readyz", "")
	return status
}

func (c *crowd) awaitReady(s *server) {
	for c.t.Context().Err() == nil && c.readiness(s) != http.StatusOK {
		time.Sleep(50 * time.Millisecond)
	}
}

// changeRules lasts from a commit until the first answer under it.
func (c *crowd) changeRules() {
	call := c.now()
	next, err := c.commitRules()
	if err != nil {
		c.t.Error(err)
		return
	}
	for end := time.Now().Add(patience); !c.hasSeen(next.revision) && c.t.Context().Err() == nil; time.Sleep(50 * time.Millisecond) {
		if c.ask(c.servers[0], list{"reader"}, time.Second); time.Now().After(end) {
			c.t.Errorf("the revision %s does not come into force", next.revision)
			return
		}
	}
	c.note(porcupine.Operation{Input: next, Call: call, Return: c.now()})
}
