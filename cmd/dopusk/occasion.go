package main

import (
	"fmt"
	"os"
)

type occasionFlags struct {
	On      string `placeholder:"DATE" help:"Answer for noon of this day (2026-06-01) or for this time (2026-06-01T18:00), in the rules' timezone (default: now)."`
	Context string `placeholder:"JSON" help:"The context that site policy sees, such as {\"ip\": \"192.0.2.7\"} (default: empty)."`
}

// noteContext is needed because a rule such as "no copies off site" takes an empty context for off site.
func noteContext(isLacking bool) {
	if isLacking {
		fmt.Fprintln(os.Stderr, "Site policy reads the context, which is empty here, so a real request may get another answer: give one with --context.")
	}
}

func notePast(past bool) {
	if past {
		fmt.Fprintln(os.Stderr, "This is what today's rules and cards say of that day, not what was in force then. For that, see `dopusk audit`.")
	}
}
