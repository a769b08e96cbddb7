package audit

import (
	"bytes"
	"fmt"
	"os"
)

// An ending is how a file of records ends.
type ending struct {
	head  Head   // of its last intact line
	size  int64  // of its whole lines
	isCut bool   // something follows those
	torn  string // the text of that
}

// readEnding takes for torn a last line that is cut short. After the record numbered flushed, it also takes for torn
// all from the first hole on, because sectors that were not flushed reach the disk in any order.
func readEnding(path string, flushed uint64) (ending, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return ending{}, err
	}
	end, err := endingAt(path, text, len(text))
	if hole := bytes.IndexByte(text, 0); err == nil && hole >= 0 {
		if early, err := endingAt(path, text, hole); err == nil && max(early.head.Seq+1, firstIn(path)) > flushed {
			return early, nil
		}
	}
	return end, err
}

// endingAt takes for torn the line that holds the offset, and those after it.
func endingAt(path string, text []byte, offset int) (end ending, err error) {
	whole := text[:bytes.LastIndexByte(text[:offset], '\n')+1]
	pieces := bytes.FieldsFunc(text[len(whole):], func(r rune) bool { return r == 0 })
	end.size, end.isCut, end.torn = int64(len(whole)), len(whole) < len(text), string(bytes.Join(pieces, []byte("…")))
	for len(whole) > 0 {
		start := bytes.LastIndexByte(whole[:len(whole)-1], '\n') + 1
		if err := checkFormat(whole[start:]); err != nil {
			return end, fmt.Errorf("%s: %w", path, err)
		}
		if head, _, intact := readLink(whole[start:]); intact {
			end.head = head
			break
		}
		whole = whole[:start]
	}
	return end, nil
}
