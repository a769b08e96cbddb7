package loss

import (
	"encoding/json"
	"slices"
	"strings"
	"sync"

	"dopusk/tests/loss/internal/powercut"
)

// A history is every write that was sent to one disk.
type history struct {
	disk *powercut.Disk

	mu     sync.Mutex
	things map[string]*thing
}

// A thing is what writes replace, such as a card or a token. Before the first it is "".
type thing struct {
	read   func(*survivor) string
	writes []pastWrite
}

type pastWrite struct {
	value              string
	record             auditRecord
	sent, acknowledged powercut.Moment
}

// An auditRecord is as much of one as tells it from others. A write with no event is not recorded.
type auditRecord struct{ event, document string }

// A survivor is a server on what a cut has left.
type survivor struct {
	*office
	cards map[string]map[string]string
}

// write notes when a write was sent and when it was acknowledged. Writes to one thing must not overlap.
func (h *history) write(name string, read func(*survivor) string, value string, record auditRecord, send func()) {
	w := pastWrite{value: value, record: record, sent: h.disk.Now()}
	send()
	w.acknowledged = h.disk.Now()
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.things[name] == nil {
		h.things[name] = &thing{read: read}
	}
	h.things[name].writes = append(h.things[name].writes, w)
}

func (h *history) acknowledgements() (moments []powercut.Moment) {
	for _, thing := range h.things {
		for _, w := range thing.writes {
			moments = append(moments, w.acknowledged)
		}
	}
	slices.Sort(moments)
	return slices.Compact(moments)
}

// check wants of each thing its last acknowledged value, or that of the write that the cut met.
func (h *history) check(s *survivor, at powercut.Moment) {
	records := s.auditRecords()
	for name, thing := range h.things {
		got, allowed := thing.read(s), []string{""}
		for _, w := range thing.writes {
			isAcknowledged := w.acknowledged <= at
			if isAcknowledged {
				allowed = nil
			}
			if w.sent <= at {
				allowed = append(allowed, w.value)
			}
			isMade := w.sent <= at && got == w.value && w.record.document != "" // a card's record comes before its write
			if w.record.event != "" && (isAcknowledged || isMade) {
				if records[w.record]--; records[w.record] < 0 {
					s.t.Errorf("%s: the audit log lacks the record %v", name, w.record)
				}
			}
		}
		if !slices.Contains(allowed, got) {
			s.t.Errorf("%s: got %.200q, want one of %.200q", name, got, allowed)
		}
	}
}

func (o *office) auditRecords() map[auditRecord]int {
	counts := map[auditRecord]int{}
	for line := range strings.Lines(o.run("audit", "show")) {
		var r struct {
			Event string
			Input struct{ Document string }
		}
		must(o.t, json.Unmarshal([]byte(line), &r))
		counts[auditRecord{r.Event, r.Input.Document}]++
	}
	return counts
}
