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
