package leak

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"maps"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestEachRouteLetsInOnlyThoseItIsFor(t *testing.T) {
	o := openOffice(t, archive.Options{Rules: site.Folder(t, officeRules)}, everyWay(t))
	for _, name := range routesOf(t, o.world) {
		for _, by := range o.callers {
			if routes[name].admits&by.role != 0 {
				o.expectServed(routes[name].recipes[0].to(name), by)
				continue
			}
			for _, r := range routes[name].recipes { // a request that is wrong as well must not be told so
				o.expectRefused(r.to(name), by)
			}
		}
	}
}

func TestAnotherSiteCannotUseASession(t *testing.T) {
	o := openOffice(t, archive.Options{Rules: site.Folder(t, officeRules)}, everyWay(t))
	adminsBrowser := o.callers[len(o.callers)-1]
	for _, name := range routesOf(t, o.world) {
		for _, header := range [][2]string{{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "http://elsewhere.example"}} {
			if !isSafe(name) {
				o.expectRefused(routes[name].recipes[0].with(header[0], header[1]).to(name), adminsBrowser)
			}
		}
	}
}

func (o *office) expectServed(c call, by *caller) {
	o.t.Helper()
	c = o.prepare(c, by)
	got := o.do(c, o.passOf(by))
	isChallenge := c.challenging && got.Status == http.StatusUnauthorized
	if got.Status >= 400 && !isChallenge || isSentToSignIn(got) && c.path != "/signout" {
		o.t.Errorf("%v, with %s: got %d, want a success\n%s", c, by.name, got.Status, gist(got))
	}
	o.expectGuarded(c, got)
}

func (o *office) expectRefused(c call, by *caller) {
	o.t.Helper()
	c, p := o.prepare(c, by), o.passOf(by)
	before := o.checksums()
	o.skipRecords()
	got := o.do(c, p)
	refused := got.Status == http.StatusForbidden
	if by.role == stranger {
		refused = got.Status == http.StatusUnauthorized || isSentToSignIn(got)
	}
	if !refused {
		o.t.Errorf("%v, with %s: got %d, want a refusal\n%s", c, by.name, got.Status, gist(got))
	}
	if by.role != stranger && !bytes.Contains(o.newRecords(), []byte(`"allow":false`)) && !strings.HasPrefix(c.path, "/sign") {
		o.t.Errorf("%v, with %s: the refusal is not in the audit log", c, by.name)
	}
	if after := o.checksums(); !maps.Equal(before, after) {
		o.t.Errorf("%v, with %s: the files were\n%v\nand are\n%v", c, by.name, before, after)
	}
	o.expectGuarded(c, got)
}

// expectGuarded checks that no cache may keep an answer for the next user, and that a page can send nothing elsewhere.
func (o *office) expectGuarded(c call, got site.Answer) {
	o.t.Helper()
	if caching := got.Header.Get("Cache-Control"); caching != "no-store" && !strings.HasPrefix(c.path, "/static/") {
		o.t.Errorf("%v: Cache-Control is %q", c, caching)
	}
	policy, isPage := got.Header.Get("Content-Security-Policy"), strings.HasPrefix(got.Header.Get("Content-Type"), "text/html")
	if isPage && (!strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") || got.Header.Get("Referrer-Policy") != "same-origin") {
		o.t.Errorf("%v: a page has the headers %v", c, got.Header)
	}
}

// checksums has every file of the rules and the state but the audit log, which records refusals.
func (o *office) checksums() map[string]uint32 {
	sums := map[string]uint32{}
	roots := []string{o.Options.Rules, o.Options.State}
	if o.Options.Database != "" {
		roots[1] = o.Options.Files
		sums["the database"] = crc32.ChecksumIEEE([]byte(o.selectText(`SELECT (versions - 'tokens')::text FROM dopusk.head`)))
	}
	for _, root := range roots {
		eachFile(o.t, root, func(name string, content []byte) { sums[name] = crc32.ChecksumIEEE(content) }, "audit")
	}
	tokens := o.Tokens()
	for i := range tokens {
		tokens[i].Used = time.Time{} // a refusal is a use too
	}
	sums["tokens.db"] = crc32.ChecksumIEEE(fmt.Append(nil, tokens))
	return sums
}

// newRecords returns what was added to the audit log since the last call.
func (o *office) newRecords() []byte {
	if o.Options.Database != "" {
		var all bytes.Buffer
		must(o.t, o.ShowAudit(o.t.Context(), &all, archive.AuditFilter{}))
		added := slices.Collect(bytes.Lines(all.Bytes()))[o.logRead:]
		o.logRead += int64(len(added))
		return slices.Concat(added...)
	}
	log, err := os.Open(filepath.Join(o.Options.State, "audit", "000000000001.jsonl"))
	must(o.t, err)
	defer log.Close()
	added, err := io.ReadAll(io.NewSectionReader(log, o.logRead, math.MaxInt32))
	must(o.t, err)
	o.logRead += int64(len(added))
	return added
}

// skipRecords spares a reading of the whole shared log, whose place is counted in lines.
func (o *office) skipRecords() {
	if o.Options.Database == "" {
		o.newRecords()
		return
	}
	var err error
	o.logRead, err = strconv.ParseInt(o.selectText(`SELECT coalesce(sum(length), 0)::text FROM dopusk.audit_chains`), 10, 64)
	must(o.t, err)
}

func (o *office) selectText(query string) (text string) {
	if o.database == nil {
		o.database = o.Connect()
	}
	must(o.t, o.database.QueryRow(o.t.Context(), query).Scan(&text))
	return text
}

func eachFile(t *testing.T, root string, visit func(name string, content []byte), skippedFolder string) {
	t.Helper()
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == skippedFolder {
			return fs.SkipDir
		} else if err != nil || !entry.Type().IsRegular() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(root, name))
		visit(name, content)
		return err
	}))
}

// gist leaves out what all pages share.
func gist(a site.Answer) string {
	text := a.Body[max(0, strings.Index(a.Body, "<main")):]
	return text[:min(len(text), 600)]
}

func TestASuspendedUserIsAStrangerOnEachRoute(t *testing.T) {
	o := openOffice(t, archive.Options{Rules: site.Folder(t, officeRules)}, everyWay(t))
	o.card()
	for _, name := range routesOf(t, o.world) {
		if routes[name].admits&stranger != 0 {
			continue
		}
		for _, by := range o.callers[len(o.callers)-2:] { // the admin's token and session
			c, p := o.prepare(routes[name].recipes[0].to(name), by), o.passOf(by)
			_, _, err := o.SuspendUser(t.Context(), by.login, "")
			must(t, err)
			if got := o.do(c, p); got.Status != http.StatusUnauthorized && !isSentToSignIn(got) {
				t.Errorf("%v, with %s: got %d", c, by.name, got.Status)
			}
			_, err = o.ReinstateUser(t.Context(), by.login)
			must(t, err)
		}
	}
}

func TestAScopeOpensItsOwnRoutesAndNoOthers(t *testing.T) {
	o := openOffice(t, archive.Options{Rules: site.Folder(t, officeRules)}, everyWay(t))
	for scope, pattern := range map[string]string{
		"decide":  `^POST /(v1/decide|access/v1/evaluation)`,
		"cards":   ` /(v1/cards(/:designation(/label|/rename)?)?|v1/facets|access/v1/search/\w+)$`,
		"files":   ` /v1/.*/files/`,
		"filter":  ` /v1/filter$`,
		"bundles": ` /bundles/`,
		"metrics": ` /(metrics|v1/status)$`,
	} {
		var limits archive.TokenLimits
		must(t, limits.Scope.UnmarshalText([]byte(scope)))
		secret, err := o.CreateLimitedToken(t.Context(), officeAdmin, limits)
		must(t, err)
		by, own := &caller{name: "an admin's token for " + scope, role: admin, login: "admin", token: secret}, regexp.MustCompile(pattern)
		for _, name := range routesOf(t, o.world) {
			switch c := routes[name].recipes[0].to(name); {
			case own.MatchString(name):
				o.expectServed(c, by)
			case routes[name].admits&stranger == 0:
				o.expectRefused(c, by)
			}
		}
	}
}
