package leak

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// A recipe is a request with blanks, such as {card}, which each test fills in its own way.
// One that has {user} can be made on that user's behalf; {login} is the same user where it cannot.
type recipe struct {
	path        string // by default the route's pattern, with blanks for its parameters
	query       string
	kind, body  string
	headers     []string // a name and a value in turn
	challenging bool     // a 401 is its proper answer
	undo        *recipe  // for the same route, after a success that would leave later requests nothing to work on
}

const formKind = "application/x-www-form-urlencoded"

func query(text string) recipe  { return recipe{query: text} }
func object(text string) recipe { return recipe{kind: "application/json", body: text} }
func form(text string) recipe   { return recipe{kind: formKind, body: text} }

// bulk previews a change of a listing. Where the preview's fingerprint is filled in, it stores it.
func bulk(listing, change string) recipe {
	return recipe{query: listing, kind: formKind, body: change + "&seen={next}"}
}

func upload(query, content string) recipe {
	const head = "--b\r\nContent-Disposition: form-data; name=file; filename=" + fileName + "\r\n\r\n"
	return recipe{query: query, kind: "multipart/form-data; boundary=b", body: head + content + "\r\n--b--"}
}

func (r recipe) with(header, value string) recipe {
	r.headers = append(slices.Clone(r.headers), header, value)
	return r
}

func (r recipe) undoneBy(path string, undo recipe) recipe {
	undo.path, r.undo = path, &undo
	return r
}

func (r recipe) orChallenge() recipe {
	r.challenging = true
	return r
}

// A call is a request to one route. Its blanks may or may not be filled in.
type call struct {
	method string
	recipe
}

var parameters = strings.NewReplacer(":designation", "{card}", ":name", fileName, ":n", "1")

func (r recipe) to(route string) call {
	method, pattern, _ := strings.Cut(route, " ")
	r.path = cmp.Or(r.path, parameters.Replace(pattern))
	return call{method, r}
}

func (c call) String() string {
	return strings.Join(append([]string{c.method, c.path + "?" + c.query, c.body}, c.headers...), " ")
}

var blank = regexp.MustCompile(`\{[a-z]+\}`)

func (c call) blanks() []string { return blank.FindAllString(c.String(), -1) }

// fill asks for each blank's value once, in the order of the request.
func (c call) fill(valueOf func(blank string) string) call {
	values := map[string]string{}
	fill := func(text string, escaped bool) string {
		return blank.ReplaceAllStringFunc(text, func(name string) string {
			if _, asked := values[name]; !asked {
				values[name] = valueOf(name)
			}
			if escaped {
				return strings.ReplaceAll(url.QueryEscape(values[name]), "+", "%20") // good in a path too
			}
			return values[name]
		})
	}
	c.path, c.query, c.body = fill(c.path, true), fill(c.query, true), fill(c.body, c.kind == formKind)
	c.headers = slices.Clone(c.headers)
	for i, text := range c.headers {
		c.headers[i] = fill(text, false)
	}
	return c
}
