package core

// Progress is told how far a long operation has come in one of its stages. It may be nil.
type Progress func(stage string, done, total int64)

// ProgressEvery is how many rows go between two reports of progress.
const ProgressEvery = 4096

// Tell reports to p, if there is one.
func Tell(p Progress, stage string, done, total int64) {
	if p != nil {
		p(stage, done, total)
	}
}

// Urgently makes long jobs stop at their next report of progress, and leave the cores to its caller until done.
func (c *Core) Urgently() (done func()) {
	c.urgent.Lock()
	return c.urgent.Unlock
}

// GivingWay returns the progress of a job that does so.
func (c *Core) GivingWay(p Progress) Progress {
	return func(stage string, done, total int64) {
		c.urgent.RLock()
		c.urgent.RUnlock() //nolint:staticcheck // only the wait is wanted
		Tell(p, stage, done, total)
	}
}
