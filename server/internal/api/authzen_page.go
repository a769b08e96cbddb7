package api

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"dopusk/server/archive"
)

// maxResults is also the default, because the standard lets a client know nothing of pages.
const maxResults = 1000

type pageRequest struct {
	Token string         `json:"token"`
	Limit jsontext.Value `json:"limit"`
}

// A place is where a page starts, and how long it is.
type place struct {
	after string
	limit int
}

// found is one page of a search.
type found struct {
	ids   []string
	total int
	next  string // the next page's after; empty on the last
}

func (p pageRequest) place(q archive.Question) (place, error) {
	at := place{limit: maxResults}
	if p.Token != "" {
		text, _ := base64.RawURLEncoding.DecodeString(p.Token) // a fault shows in the comparison below
		limit, rest, _ := strings.Cut(string(text), " ")
		at.limit, _ = strconv.Atoi(limit)
		if _, at.after, _ = strings.Cut(rest, " "); at.limit < 1 || at.token(q) != p.Token {
			return at, problemf(http.StatusBadRequest, "`page.token` is not from this search: pass `next_token` unchanged, and change no entity nor the context")
		}
	}
	var limit uint64
	if p.Limit != nil && json.Unmarshal(p.Limit, &limit) != nil {
		return at, problemf(http.StatusBadRequest, "`page.limit` must be a whole number, and not negative")
	}
	asked := int(min(cmp.Or(limit, uint64(at.limit)), maxResults))
	if p.Token != "" && asked != at.limit {
		return at, problemf(http.StatusBadRequest, "`page.limit` was %d on the first page: repeat it, or leave it out", at.limit)
	}
	at.limit = asked
	return at, nil
}

// token carries the limit, which a follow-up may leave out. Its checksum is against slips and is no
// secret: every page is authorised anew.
func (at place) token(q archive.Question) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %q %q %q %q %q", at.limit, at.after, q.User, q.Action, q.Document, q.Context))
	return base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, "%d %x %s", at.limit, sum[:6], at.after))
}

// cut takes the page out of a whole list, which is sorted by compare.
func (at place) cut(all []string, compare func(a, b string) int) found {
	first, isThere := slices.BinarySearchFunc(all, at.after, compare)
	if isThere {
		first++
	}
	f := found{ids: all[first:], total: len(all)}
	if len(f.ids) > at.limit {
		f.ids, f.next = f.ids[:at.limit], f.ids[at.limit-1]
	}
	return f
}
