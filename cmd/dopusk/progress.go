package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A progressBar shows one stage at a time, and nothing unless stderr is a terminal.
type progressBar struct {
	stage string
	bar   *progressbar.ProgressBar
}

func (p *progressBar) show(stage string, done, total int64) {
	if stage != p.stage {
		p.finish()
		p.stage = stage
		if term.IsTerminal(int(os.Stderr.Fd())) && total > 0 {
			p.bar = progressbar.NewOptions64(total,
				progressbar.OptionSetWriter(os.Stderr),
				progressbar.OptionSetDescription(stage),
				progressbar.OptionThrottle(100*time.Millisecond),
				progressbar.OptionClearOnFinish(),
			)
		}
	}
	if p.bar != nil {
		_ = p.bar.Set64(done) // a bar that cannot be drawn stops no work
	}
}

func (p *progressBar) finish() {
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}
