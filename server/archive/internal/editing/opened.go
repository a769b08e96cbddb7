package editing

import (
	"context"
	"time"

	"dopusk/internal/message"
	"dopusk/server/archive/internal/usage"
)

// logDeadline keeps a large audit log from holding up a preview.
const logDeadline = 2 * time.Second

const month = 30 * 24 * time.Hour

// opened says how many of the losers would feel the change. Nothing that is wrong with the log blocks a save.
func (s *Service) opened(ctx context.Context, change usage.Change, losers []string) string {
	if losers == nil {
		return ""
	}
	limited, cancel := context.WithTimeout(ctx, logDeadline)
	defer cancel()
	people, notes, err := usage.Openers(limited, s.Core, change, losers, s.Now().Add(-month))
	if err != nil && limited.Err() == nil {
		s.Log.Warn("a preview could not read the audit log", "error", err)
	}
	text := openedText(people, err == nil)
	for _, note := range notes {
		text = message.Concat(text, " ", note)
	}
	return message.LanguageOf(ctx).Text(text)
}

func openedText(people int, readAll bool) *message.Message {
	switch {
	case readAll && people == 0:
		return message.New("opened.Nobody")
	case readAll:
		return message.New("opened.People", people)
	case people == 0:
		return message.New("opened.Unknown")
	}
	return message.New("opened.AtLeast", people)
}
