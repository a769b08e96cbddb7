package faults

import (
	"net/http"
	"syscall"
	"time"

	"dopusk/internal/testing/postgres"
)

// A fault befalls one server or all, and is over when it returns.
type fault struct {
	name   string
	befall func(*crowd, *server)
}

var (
	pause = fault{"paused with the lock", func(c *crowd, s *server) {
		c.pauseWithLock(s)
		c.othersWriteWithout(s)
		c.signal(s, syscall.SIGCONT)
	}}
	kill = fault{"killed with the lock", func(c *crowd, s *server) {
		c.pauseWithLock(s)
		s.process.Load().Kill()
		c.othersWriteWithout(s)
		c.start(s)
	}}
	silence = fault{"cut off silently with the lock", func(c *crowd, s *server) {
		c.pauseWithLock(s)
		s.link.Silence()
		c.signal(s, syscall.SIGCONT)
		refused := make(chan bool, 1)
		go func() { refused <- c.refuses(s) }()
		c.othersWriteWithout(s)
		c.expect(<-refused, s, "does not refuse")
		s.link.Mend()
	}}
	cut = fault{"cut off", func(c *crowd, s *server) {
		s.link.Cut()
		c.expect(c.refuses(s), s, "does not refuse")
		c.othersWriteWithout(s)
		s.link.Mend()
	}}
	slow = fault{"slowed", func(c *crowd, s *server) {
		s.link.Slow(25 * time.Millisecond)
		c.awaitProgress(5)
		s.link.Mend()
	}}
	restart = fault{"the database restarts", func(c *crowd, s *server) {
		c.primary.Crash(c.t)
		c.expect(c.refuses(s), s, "does not refuse")
		c.primary.Recover(c.t)
	}}
	failOver = fault{"the database's machine dies, and the standby takes over", func(c *crowd, _ *server) {
		for _, s := range c.servers {
			s.link.Silence()
		}
		c.primary.Crash(c.t)
		c.standby.Promote(c.t)
	}}
)

func (c *crowd) expect(holds bool, s *server, otherwise string) {
	c.t.Helper()
	if !holds {
		c.t.Fatal(s.name, otherwise)
	}
}

func (c *crowd) signal(s *server, signal syscall.Signal) { must(c.t, s.process.Load().Signal(signal)) }

// refuses is for a server that cannot reach the database. Sending holds each 503 to its Retry-After.
func (c *crowd) refuses(s *server) bool {
	time.Sleep(10 * time.Millisecond) // it may still be sure for a moment
	return c.readiness(s) == http.StatusServiceUnavailable && c.ask(s, decide{"colleague", 0}, patience) == http.StatusServiceUnavailable
}

// pauseWithLock pauses a server again and again, until it happens to hold the write lock.
func (c *crowd) pauseWithLock(s *server) {
	db := postgres.Connect(c.t, c.database)
	holds := func() (is bool) {
		must(c.t, db.QueryRow(c.t.Context(), `SELECT EXISTS (SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
			WHERE locktype = 'advisory' AND granted AND (classid, objid) = (x'646f7075'::int, 2) AND application_name = $1)`, s.name).Scan(&is))
		return is
	}
	c.await(patience, s.name+" takes the write lock", func() bool {
		c.signal(s, syscall.SIGSTOP)
		time.Sleep(50 * time.Millisecond) // for what it has sent
		if holds() {
			return true
		}
		c.signal(s, syscall.SIGCONT)
		return false
	})
}

// othersWriteWithout waits for one write more than could have been past the lock already.
func (c *crowd) othersWriteWithout(absent *server) {
	writes := func() (sum int64) {
		for _, s := range c.servers {
			if s != absent {
				sum += s.writes.Load()
			}
		}
		return sum
	}
	start, before := time.Now(), writes()
	c.await(10*time.Second, "the others take writes without "+absent.name, func() bool { return writes() >= before+3 })
	c.t.Logf("the others took writes within %.1f s", time.Since(start).Seconds())
}

// awaitProgress returns once each server has taken so many more writes, and answered as many more questions.
func (c *crowd) awaitProgress(more int64) {
	var reads, writes [len(c.servers)]int64
	for i, s := range c.servers {
		reads[i], writes[i] = s.reads.Load()+more, s.writes.Load()+more
	}
	for i, s := range c.servers {
		c.await(patience, s.name+" answers and takes writes", func() bool { return s.reads.Load() >= reads[i] && s.writes.Load() >= writes[i] })
	}
}

func (c *crowd) await(limit time.Duration, what string, isSo func() bool) {
	c.t.Helper()
	for end := time.Now().Add(limit); !isSo(); time.Sleep(7 * time.Millisecond) {
		if time.Now().After(end) {
			c.t.Fatalf("not within %v: %s", limit, what)
		}
	}
}
