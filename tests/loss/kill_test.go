package loss

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"dopusk/tests/internal/program"
	"dopusk/tests/internal/soak"
)

// A ledger is an office, with all that it has acknowledged.
type ledger struct {
	*office
	dice  *rand.Rand
	round int

	registered map[string]bool
	uploaded   map[string]string // by path
	corrected  [2]int            // the last correction that was acknowledged, and the last that was sent
	imported   [2]int            // likewise, the rounds of imports
	backedUp   bool
}

// A job is what a kill is aimed at. It returns once it is done or cut, and tells which.
type job struct {
	name string
	do   func(l *ledger, started chan<- *program.Process) (done bool)

	alone bool          // it runs with no server, and is itself killed
	takes time.Duration // when it was last left alone
	cut   int
}

func TestKillLosesNothingThatWasAcknowledged(t *testing.T) {
	t.Parallel()
	l := &ledger{office: newOffice(t, t.TempDir()), dice: rand.New(rand.NewPCG(1, 0)), registered: map[string]bool{}, uploaded: map[string]string{}}
	l.serve()
	l.expect(http.StatusCreated, http.MethodPost, "/v1/cards", object(map[string]string{"designation": correctedCard, "title": "0"}))
	jobs := []*job{
		{name: "import", do: (*ledger).importTable},
		{name: "import with no server", do: (*ledger).importTable, alone: true},
		{name: "backup", do: (*ledger).backUp},
		{name: "backup with no server", do: (*ledger).backUp, alone: true},
		{name: "reclassification", do: (*ledger).reclassify},
	}
	for l.round = 1; l.round <= len(jobs)+soak.Pick(10, 200) && !t.Failed(); l.round++ {
		l.play(jobs[l.round%len(jobs)])
		l.serve()
		l.check()
	}
	cut := 0
	for _, j := range jobs {
		t.Logf("%s was cut %d times", j.name, j.cut)
		cut += j.cut
	}
	t.Logf("%d registrations, %d uploads and %d corrections were acknowledged", len(l.registered), len(l.uploaded), l.corrected[0])
	if cut == 0 || len(l.registered) == 0 || len(l.uploaded) == 0 || l.corrected[0] == 0 {
		t.Error("the kills met too little work to prove anything")
	}
}

// play lets a job's first round run to its end, to learn when to strike in the later ones.
func (l *ledger) play(j *job) {
	var writers sync.WaitGroup
	if j.alone {
		l.server.Stop()
	} else {
		for _, write := range []func(n int) bool{l.register, l.upload, l.correct} {
			writers.Go(func() {
				for n := 0; write(n); n++ {
					time.Sleep(10 * time.Millisecond) // or the cards of 200 rounds would take most of the time to check
				}
			})
		}
	}
	started, ended, start := make(chan *program.Process, 1), make(chan bool, 1), time.Now()
	go func() { ended <- j.do(l, started) }()
	victim := <-started
	if !j.alone {
		victim = l.server.Process
	}
	if j.takes == 0 {
		if !<-ended {
			l.t.Errorf("%s fails by itself", j.name)
		}
		j.takes = time.Since(start)
		victim.Kill()
	} else {
		time.Sleep(time.Duration(float64(j.takes) * (0.3 + 0.9*l.dice.Float64())))
		if victim.Kill(); !<-ended {
			j.cut++
		}
	}
	writers.Wait()
}

func (l *ledger) acknowledges(method, path, body string) bool {
	got := l.try(method, path, body)
	if got.Status >= http.StatusMultipleChoices {
		l.t.Errorf("%s %s: %d %s", method, path, got.Status, got.Body)
	}
	return got.Status/100 == 2
}

func (l *ledger) register(n int) bool {
	designation := fmt.Sprintf("NEW-%d-%d", l.round, n)
	ok := l.acknowledges(http.MethodPost, "/v1/cards", object(map[string]string{"designation": designation, "title": "Registered"}))
	if ok {
		l.registered[designation] = true
	}
	return ok
}

func (l *ledger) upload(n int) bool {
	card := fmt.Sprint("FILES-", l.round)
	if n == 0 {
		return l.acknowledges(http.MethodPost, "/v1/cards", object(map[string]string{"designation": card}))
	}
	path := fmt.Sprintf("%s/files/%d.txt", cardPath(card), n)
	content := strings.Repeat(path, 100)
	ok := l.acknowledges(http.MethodPut, path, content)
	if ok {
		l.uploaded[path] = content
	}
	return ok
}

const correctedCard = "CORRECTED"

var corrections = [...]string{"", "devices", "power"}

// correct reclassifies a card by hand, and counts in its title.
func (l *ledger) correct(int) bool {
	l.corrected[1]++
	n := l.corrected[1]
	ok := l.acknowledges(http.MethodPatch, cardPath(correctedCard), object(map[string]string{"title": fmt.Sprint(n), "section": corrections[n%len(corrections)]}))
	if ok {
		l.corrected[0] = n
	}
	return ok
}

func importSize(round int) int { return 3000 + 10*round }

func (l *ledger) importTable(started chan<- *program.Process) bool {
	command := l.command("import", "-")
	command.Stdin = strings.NewReader(table(importSize(l.round), fmt.Sprint("Import ", l.round)))
	p := program.Start(l.t, command)
	started <- p
	l.imported[1] = l.round
	if p.Wait() != nil {
		return false
	}
	l.imported[0] = l.round
	return true
}

func (l *ledger) backUp(started chan<- *program.Process) bool {
	p := program.Start(l.t, l.command("backup", "backup.tar"))
	started <- p
	err := p.Wait()
	l.backedUp = true
	return err == nil
}

// reclassify moves all the imported cards to another section, or back.
func (l *ledger) reclassify(started chan<- *program.Process) bool {
	text, server := "sections: [{id: moved, prefixes: ['9']}]", l.server
	if l.isMoved() {
		text = "sections: [{id: moved, prefixes: ['4360']}]"
	}
	err := os.WriteFile(l.path("rules/moved.yaml"), []byte(text), 0o600)
	started <- nil
	for err == nil && !strings.Contains(server.Log(), "new rules are in force") {
		if time.Sleep(time.Millisecond); l.try(http.MethodGet, "/healthz", "").Status == 0 {
			return false
		}
	}
	return err == nil
}

// isMoved changes at each round of reclassification.
func (l *ledger) isMoved() bool { return (l.round+1)/5%2 == 1 }
