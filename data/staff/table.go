package staff

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/data/table"
)

type column int

const (
	loginColumn column = iota
	nameColumn
	positionColumn
	groupsColumn
	parentColumn
	headColumn
	disabledColumn
	dismissalColumn
	personColumn
	unitColumn
	emailColumn
)

var headers = [...][]string{
	loginColumn:     {"login", "username", "uid", "samaccountname", "логин", "учётная запись", "учетная запись", "имя пользователя"},
	nameColumn:      {"name", "full name", "employee", "фио", "ф.и.о.", "ф. и. о.", "имя", "сотрудник", "работник"},
	positionColumn:  {"position", "title", "job title", "должность"},
	groupsColumn:    {"department", "departments", "group", "groups", "подразделение", "подразделения", "отдел", "группа", "группы"},
	parentColumn:    {"parent", "parent department", "parent group", "вышестоящее подразделение", "родительское подразделение", "входит в"},
	headColumn:      {"head", "department head", "руководитель", "руководитель подразделения", "начальник"},
	disabledColumn:  {"disabled", "уволен", "отключён", "отключен"},
	dismissalColumn: {"dismissed", "dismissal date", "date of dismissal", "termination date", "дата увольнения"},
	personColumn:    {"person", "personnel number", "employee number", "employee id", "табельный номер", "табельный №", "таб. номер", "таб. №", "таб.№"},
	unitColumn:      {"unit", "department code", "код подразделения"},
	emailColumn:     {"email", "e-mail", "mail", "email address", "e-mail address", "почта", "эл. почта", "эл.почта", "электронная почта", "адрес электронной почты"},
}

var answers = map[string]bool{
	"yes": true, "true": true, "1": true, "да": true, "истина": true,
	"no": false, "false": false, "0": false, "нет": false, "ложь": false, "": false,
}

type tableReader struct {
	*Roster
	file      string
	now       time.Time
	columns   map[column][]int
	byLogin   map[string]*person
	lines     map[string]int // where each person is first listed
	byID      map[string]*person
	unitNames map[string]string // by identity
	heads     []headClaim
	problems  []error
}

// A headClaim waits for the end of the table, because the head may be listed further down.
type headClaim struct {
	line       int
	unit, head string
}

func readTable(ctx context.Context, s Source) (*Roster, error) {
	given, err := usualNames(*cmp.Or(s.Columns, new([]table.Column)))
	if err != nil {
		return nil, err
	}
	t, err := table.Open(ctx, s.Place, table.Options{Key: table.KeyFor(given, headers[loginColumn][0], headers[loginColumn]), Encoding: s.Encoding, Sheet: s.Sheet})
	if p, ok := errors.AsType[table.Problem](err); ok {
		return nil, errors.New(p.In(s.Place))
	} else if err != nil {
		return nil, err
	}
	defer t.Close()
	r := tableReader{
		Roster: &Roster{source: s.Name, units: map[string]*unit{}, byName: true},
		file:   s.Place, now: s.Now, byID: map[string]*person{}, unitNames: map[string]string{},
		columns: map[column][]int{}, byLogin: map[string]*person{}, lines: map[string]int{},
	}
	names, err := table.Named(t.Header, given)
	if p, ok := errors.AsType[table.Problem](err); ok {
		return nil, errors.New(p.In(s.Place))
	}
	if r.readHeader(t.Header, names); r.columns[loginColumn] == nil {
		return nil, fmt.Errorf("%s:%d: no column is left for the login: name one with --column login=HEADER", s.Place, t.Header.Line)
	}
	if err := r.readRows(t); err != nil {
		return nil, err
	}
	for _, note := range t.Notes {
		r.note("%s: %s", s.Place, note)
	}
	return r.Roster, errors.Join(r.problems...)
}

func (r *tableReader) readRows(t *table.Table) error {
	for {
		row, err := t.Next()
		switch p, isProblem := errors.AsType[table.Problem](err); {
		case err == nil:
			r.readRow(row)
		case isProblem:
			if r.problems = append(r.problems, errors.New(p.In(r.file))); p.Fatal {
				return nil
			}
		case errors.Is(err, io.EOF):
			r.resolveHeads()
			return nil
		default:
			return err
		}
	}
}

func (r *tableReader) fault(line int, format string, args ...any) {
	r.problems = append(r.problems, fmt.Errorf("%s:%d: %s", r.file, line, fmt.Sprintf(format, args...)))
}

// skip is the name for a column that is not to be read.
const skip = "skip"

// columnOf is negative for an unknown header.
func columnOf(header string) column {
	folded := table.Fold(strings.ReplaceAll(header, "_", " "))
	return column(slices.IndexFunc(headers[:], func(names []string) bool { return slices.Contains(names, folded) }))
}

// usualNames gives each column the first of its names.
func usualNames(given []table.Column) ([]table.Column, error) {
	given = slices.Clone(given)
	for i, g := range given {
		if c := columnOf(g.Name); c >= 0 {
			given[i].Name = headers[c][0]
		} else if g.Name != skip {
			var names []string
			for _, h := range headers {
				names = append(names, h[0])
			}
			return nil, fmt.Errorf("no column is named %q: give one of %s, %s", g.Name, strings.Join(names, ", "), skip)
		}
	}
	return given, nil
}

// readHeader takes the names that were given to some of the columns. Such a name is then no other column's.
func (r *tableReader) readHeader(header table.Row, names []string) {
	for i, text := range header.Cells {
		c := columnOf(cmp.Or(names[i], text))
		if names[i] == "" && c >= 0 && slices.Contains(names, headers[c][0]) {
			c = -1
		}
		switch {
		case text == "":
		case c < 0:
			r.note("%s: the column %q is not read", r.file, text)
		case c != groupsColumn && r.columns[c] != nil:
			r.fault(header.Line, "the columns %q and %q mean the same: rename or delete one", header.Cells[r.columns[c][0]], text)
		default:
			r.columns[c] = append(r.columns[c], i)
		}
	}
	r.hasPositions, r.hasGroups = r.columns[positionColumn] != nil, r.columns[groupsColumn] != nil
}

func (r *tableReader) cell(row table.Row, c column) string {
	if r.columns[c] == nil {
		return ""
	}
	return oneLine(row.Cells[r.columns[c][0]])
}

func (r *tableReader) readRow(row table.Row) {
	p := &person{id: r.cell(row, personColumn), login: access.Login(r.cell(row, loginColumn)), name: r.cell(row, nameColumn), position: r.cell(row, positionColumn)}
	unreadable := r.readLocks(row, p)
	switch first := r.byLogin[p.login]; {
	case p.login == "":
		r.fault(row.Line, "the row has no login")
		return
	case p.position == "" && slices.Contains([]string{"total", "итого", "всего"}, strings.TrimSuffix(p.login, ":")):
		r.fault(row.Line, "this row is a total, not a person: delete it")
	case unreadable != nil:
		r.fault(row.Line, "%v", unreadable)
	case first == nil:
		if other := r.byID[idKey(p.id)]; other != nil && p.id != "" {
			r.fault(row.Line, "the person %s is also on line %d, with the login %s: keep one login", p.id, r.lines[other.login], other.login)
		}
		r.byLogin[p.login], r.byID[idKey(p.id)], r.lines[p.login], r.people = p, p, row.Line, append(r.people, p)
	case idKey(first.id) != idKey(p.id):
		r.fault(row.Line, "%s is also on line %d, as another person: keep the row of the one who has the login now", p.login, r.lines[p.login])
	case table.Fold(first.name) != table.Fold(p.name) || table.Fold(first.position) != table.Fold(p.position) || !slices.Equal(first.locks, p.locks):
		r.fault(row.Line, "%s is also on line %d, with another name, position or state", p.login, r.lines[p.login])
	default:
		p = first
	}
	p.email = cmp.Or(p.email, r.cell(row, emailColumn))
	var units []string
	for _, i := range r.columns[groupsColumn] {
		for name := range strings.SplitSeq(row.Cells[i], "|") {
			if name = oneLine(name); name != "" {
				units = append(units, r.unit(name))
			}
		}
	}
	p.units = append(p.units, units...)
	r.describeUnit(row, p.login, units)
}

func (r *tableReader) unit(name string) (key string) {
	if key = table.Fold(name); r.units[key] == nil {
		r.units[key] = &unit{name: name}
	}
	return key
}

// describeUnit gives the parent and the head to the first department of the row.
func (r *tableReader) describeUnit(row table.Row, login string, units []string) {
	parent, head := r.cell(row, parentColumn), r.cell(row, headColumn)
	if yes, isAnswer := answers[table.Fold(head)]; yes {
		head = login
	} else if isAnswer {
		head = ""
	}
	if len(units) == 0 {
		if parent != "" || head != "" {
			r.fault(row.Line, "the row has a parent or a head, but no department")
		}
		return
	}
	if head != "" {
		r.heads = append(r.heads, headClaim{row.Line, units[0], head})
	}
	u := r.units[units[0]]
	r.identify(row, u)
	u.top = r.columns[parentColumn] != nil
	if parent == "" {
		return
	}
	key := r.unit(parent)
	switch {
	case u.parent != "" && u.parent != key:
		r.fault(row.Line, "%q is under %q here, and under %q above: two departments need two names", u.name, parent, r.units[u.parent].name)
	case r.isWithin(key, units[0]):
		r.fault(row.Line, "cycle: %q cannot be under %q, which is a part of it", u.name, parent)
	default:
		u.parent = key
	}
}

// identify puts the source's name before a department's code, since another table may have the same codes.
func (r *tableReader) identify(row table.Row, u *unit) {
	code := r.cell(row, unitColumn)
	switch id := r.source + "/" + idKey(code); {
	case code == "":
	case cmp.Or(u.id, id) != id:
		r.fault(row.Line, "%q has the code %s here, and another above: two departments need two names", u.name, code)
	case cmp.Or(r.unitNames[id], u.name) != u.name:
		r.fault(row.Line, "the code %s is of %q here, and of %q above", code, u.name, r.unitNames[id])
	default:
		u.id, r.unitNames[id] = id, u.name
	}
}

func (r *tableReader) resolveHeads() {
	byName := map[string][]string{}
	for _, login := range slices.Sorted(maps.Keys(r.byLogin)) {
		name := table.Fold(r.byLogin[login].name)
		byName[name] = append(byName[name], login)
	}
	for _, claim := range r.heads {
		logins, u := byName[table.Fold(claim.head)], r.units[claim.unit]
		if login := access.Login(claim.head); r.byLogin[login] != nil {
			logins = []string{login}
		}
		switch {
		case len(logins) == 0:
			r.fault(claim.line, "the head %q is not a login or a name in this table", claim.head)
		case len(logins) > 1:
			r.fault(claim.line, "the head %q may be any of %s: give the login", claim.head, some(logins))
		case cmp.Or(u.head, logins[0]) != logins[0]:
			r.fault(claim.line, "%q is headed by %s here, and by %s above", u.name, logins[0], u.head)
		default:
			u.head = logins[0]
		}
	}
}
