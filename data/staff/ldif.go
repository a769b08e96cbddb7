package staff

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

var ldifStart = regexp.MustCompile(`(?i)^(\s*#.*\n( .*\n)*)*\s*(dn|version):`)

// requesting is the comment in which ldapsearch lists the attributes that it asked for.
var requesting = regexp.MustCompile(`(?m)^# requesting: (.*(\n .*)*)`)

func decoded(file io.Reader) io.Reader {
	return transform.NewReader(file, unicode.BOMOverride(transform.Nop))
}

// startsAsLDIF leaves the errors to the reader that comes next.
func startsAsLDIF(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, err := io.ReadAll(io.LimitReader(decoded(file), 4096))
	return err == nil && ldifStart.Match(head)
}

type ldifLine struct {
	number int
	text   string
}

// records joins folded lines, drops comments, and parts the rest at empty lines.
func records(text string) (all [][]ldifLine) {
	var record []ldifLine
	for i, line := range strings.Split(text+"\n", "\n") {
		switch line = strings.TrimSuffix(line, "\r"); {
		case strings.HasPrefix(line, " ") && record != nil:
			record[len(record)-1].text += line[1:]
		case strings.TrimSpace(line) != "":
			record = append(record, ldifLine{i + 1, line})
		default:
			all = append(all, slices.DeleteFunc(record, func(l ldifLine) bool { return strings.HasPrefix(l.text, "#") }))
			record = nil
		}
	}
	return all
}

type ldifReader struct {
	Source
	entries   []entry
	referrals []string
	asked     []string
	finished  bool // ldapsearch has reported success since the last entry
	problems  []error
}

func readLDIF(_ context.Context, s Source) (*Roster, error) {
	file, err := os.Open(s.Place)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(decoded(file))
	if err != nil {
		return nil, err
	}
	r := ldifReader{Source: s}
	if found := requesting.FindSubmatch(text); found != nil {
		r.asked = strings.Fields(strings.ToLower(strings.NewReplacer("\r\n ", "", "\n ", "").Replace(string(found[1]))))
	}
	for _, record := range records(string(text)) {
		r.readRecord(record)
	}
	if strings.HasPrefix(string(text), "# extended LDIF") && !r.finished && r.problems == nil {
		return nil, fmt.Errorf("%s is cut short: it does not end with the result of its search", s.Place)
	}
	if err := errors.Join(append(r.problems, checkReferrals(s, r.referrals))...); err != nil {
		return nil, err
	}
	return fromEntries(s, r.entries)
}

func (r *ldifReader) fault(line ldifLine, format string, args ...any) {
	r.problems = append(r.problems, fmt.Errorf("%s:%d: %s", r.Place, line.number, fmt.Sprintf(format, args...)))
}

func (r *ldifReader) readRecord(record []ldifLine) {
	e := entry{values: map[string][]string{}, asked: r.asked}
	unfinished := map[string]ldifLine{}
	for _, line := range record {
		name, value, err := r.split(line.text)
		s, isSpan := parseSpan(name)
		switch {
		case err != nil:
			r.fault(line, "%v", err)
		case name == "dn" && e.place != "":
			r.fault(line, "an empty line must come before each dn")
		case name == "dn":
			e.dn, e.place, r.finished = value, fmt.Sprintf("%s:%d", r.Place, line.number), false
		case name == "ref":
			r.referrals = append(r.referrals, value)
		case name == "result" && e.place == "":
			if r.finished = strings.HasPrefix(value, "0 "); !r.finished {
				r.fault(line, "the search that made this file failed, so people may be missing: %s", value)
			}
		case e.place == "" && slices.Contains(attributes, name):
			r.fault(line, "this record does not start with a dn")
			return
		case name == "changetype" && !strings.EqualFold(value, "add"):
			r.fault(line, "this is a list of changes, and the whole directory belongs here")
			return
		case name == "structuralobjectclass", name == "creatorsname": // nobody asks for these by name
			e.asked = []string{"+"}
		case isSpan:
			if s.from == 0 && s.last || s.last && e.values[s.attribute] != nil && len(e.values[s.attribute]) >= s.from {
				delete(unfinished, s.attribute)
			} else {
				unfinished[s.attribute] = line
			}
			e.values[s.attribute] = append(e.values[s.attribute], value)
		case value != "":
			e.values[name] = append(e.values[name], value)
		}
	}
	for attribute, line := range unfinished {
		r.fault(line, "the file has only a range of %s: import from the server, which gives the rest", attribute)
	}
	if e.place != "" {
		r.entries = append(r.entries, e)
	}
}

// split gives no value for an attribute that the import has no use for, so a photograph cannot fail it.
func (r *ldifReader) split(line string) (name, value string, err error) {
	name, value, found := strings.Cut(line, ":")
	if !found {
		return "", "", errors.New("this line is not `attribute: value`")
	}
	name = strings.ToLower(name)
	plain, _, _ := strings.Cut(name, ";")
	switch {
	case !slices.Contains(attributes, plain) && !slices.Contains([]string{"dn", "ref", "result", "changetype", strings.ToLower(r.LoginAttribute)}, plain):
		return name, "", nil
	case strings.HasPrefix(value, "<"):
		return "", "", fmt.Errorf("the value of %s is in another file: put it here", name)
	case strings.HasPrefix(value, ":"):
		data, err := base64.StdEncoding.DecodeString(strings.TrimSpace(value[1:]))
		if err != nil {
			return "", "", fmt.Errorf("the value of %s is not base64", name)
		}
		if value = string(data); plain == "objectguid" || plain == "objectsid" {
			return plain, value, nil
		}
	}
	if !utf8.ValidString(value) {
		return "", "", fmt.Errorf("the value of %s is not UTF-8: save the file as UTF-8", name)
	}
	return name, strings.TrimLeft(value, " "), nil
}
