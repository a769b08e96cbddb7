package agreement

import (
	"bytes"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5"

	"dopusk/internal/testing/postgres"
	"dopusk/server/archive"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
	"dopusk/tests/internal/soak"
)

func TestPostgreSQL(t *testing.T) {
	t.Parallel()
	server := postgres.Start(t)
	for n := range *seeds {
		seed := firstSeed + n
		t.Run(fmt.Sprint("agrees on seed ", seed), func(t *testing.T) {
			w := newWorld(t, random.Enterprise(seed, instant), seed, instant)
			// In this collation letters of both cases are mixed, so the table must bring its own.
			db := server.Create(t, fmt.Sprint("seed", seed), "TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE ru")
			must(t, db.Psql(exportScript(t, w.site)))
			filterInPostgres(t, w, db)
			w.moveIntoSitePolicy(t, false)
			filterInPostgres(t, w, db)
		})
	}
	t.Run("keeps any text", func(t *testing.T) { keepAnyText(t, server.Create(t, "text", "")) })
	t.Run("loads all or nothing", func(t *testing.T) { loadAllOrNothing(t, server.Create(t, "again", "")) })
	t.Run("takes hundreds of rows", func(t *testing.T) { filterByHundredsOfRows(t, server.Create(t, "many", "")) })
}

// The table of a shared state needs no export.
func TestSharedTableIsAlwaysCurrent(t *testing.T) {
	t.Parallel()
	server, changed := postgres.Start(t), false
	for n := range min(*seeds, soak.Seeds(2, 60)) {
		seed := firstSeed + n
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w := newWorldIn(t, archive.Options{Database: server.NewURL(t), Files: t.TempDir()}, random.Enterprise(seed, instant), seed, instant)
			db := &postgres.Database{Conn: w.site.Connect()}
			_, err := db.Exec(t.Context(), "SET search_path = dopusk")
			must(t, err)
			filterInPostgres(t, w, db)
			before := condition{Where: "TRUE"}.column(t, db, classified)
			w.swapItems(t)
			changed = changed || !slices.Equal(before, condition{Where: "TRUE"}.column(t, db, classified))
			filterInPostgres(t, w, db)
		})
	}
	if !changed {
		t.Error("no card was classified anew")
	}
}

const classified = "SELECT cards::text FROM cards WHERE %s ORDER BY designation"

// swapItems gives each product the items of the next.
func (w *world) swapItems(t *testing.T) {
	t.Helper()
	for i := range len(w.Products) - 1 {
		w.Products[i].Items, w.Products[i+1].Items = w.Products[i+1].Items, w.Products[i].Items
	}
	w.edited(t)
	stored := *w.Enterprise
	stored.Cards = w.registered
	w.reference = reference.NewEvaluator(&stored)
}

func exportScript(t *testing.T, s *site.Site) []byte {
	t.Helper()
	var script bytes.Buffer
	_, err := s.Export(t.Context(), &script, "postgres", nil)
	must(t, err)
	return script.Bytes()
}

type condition struct {
	Where string
	Args  [][]string
}

func conditionOf(t *testing.T, app site.Client, user, action string) condition {
	t.Helper()
	return site.Decode[struct{ SQL condition }](t, post(t, app, "/v1/filter", map[string]string{"user": user, "action": action})).SQL
}

// column runs a query in which %s stands for the condition, with no brackets of its own around it.
func (c condition) column(t *testing.T, db *postgres.Database, query string) []string {
	t.Helper()
	var args []any
	for _, list := range c.Args {
		args = append(args, list)
	}
	rows, _ := db.Query(t.Context(), fmt.Sprintf(query, c.Where), args...) // its error comes with the rows
	values, err := pgx.CollectRows(rows, pgx.RowTo[string])
	must(t, err)
	return values
}

func expectSameCards(t *testing.T, app site.Client, db *postgres.Database, user, action string) []string {
	t.Helper()
	var want []string
	query := url.Values{"user": {user}, "action": {action}, "limit": {"1000"}}
	for _, card := range site.Decode[page](t, app.Get("/v1/cards?"+query.Encode())).Cards {
		want = append(want, card.Designation)
	}
	c := conditionOf(t, app, user, action)
	if got := c.column(t, db, "SELECT designation FROM cards WHERE %s ORDER BY designation"); !slices.Equal(got, want) {
		t.Fatalf("%s, %s: %v\ngot  %q\nwant %q", user, action, c, got, want)
	}
	if got := c.column(t, db, "SELECT designation FROM cards WHERE FALSE AND %[1]s OR %[1]s AND FALSE OR %[1]s IS NULL"); len(got) > 0 {
		t.Fatalf("%s, %s: %v does not stay one operand, or is NULL, for %q", user, action, c, got)
	}
	return want
}

func filterInPostgres(t *testing.T, w *world, db *postgres.Database) {
	t.Helper()
	for _, login := range w.logins() {
		for _, action := range reference.Actions {
			got := expectSameCards(t, w.app, db, login, action)
			if want := w.reference.Listing(login, action, reference.Filter{}, w.date); !slices.Equal(got, want) {
				t.Fatalf("%s, %s: got %q, the reference says %q", login, action, got, want)
			}
		}
	}
}

// servePlant has an admin, orlova, and a user, petrov.
func servePlant(t *testing.T, more string) *site.Site {
	t.Helper()
	return site.Start(t, archive.Options{Rules: site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(`
labels: [open]
positions: [{id: engineer}]
groups: [{id: plant}]
users:
  - {id: orlova, position: engineer, groups: [plant], role: admin}
  - {id: petrov, position: engineer, groups: [plant]}
` + more)}})})
}

type tableRow struct {
	Designation string   `json:"designation"`
	Title       string   `json:"title"`
	Products    []string `json:"products"`
}

func keepAnyText(t *testing.T, db *postgres.Database) {
	ids := []string{`"`, "$1", `'); DROP TABLE cards; --`, "NULL", `\`, `\N`, "a\r\nb", "a b", "a,b", "a|b", "{c}", "ё"}
	products := "products:\n"
	for _, id := range ids {
		products += "  - {id: " + asJSON(t, id) + "}\n"
	}
	s := servePlant(t, products+"rules: [{id: r, who: everyone, what: {product: "+asJSON(t, ids)+"}, allow: view}]")
	orlova, app := s.User("orlova"), s.App()
	want := []tableRow{{"X-A", "", []string{}}, {`X-B\N'"`, "all", ids}}
	for i, title := range []string{`\.`, "a\n\\.\n\\echo b", `\N`, "a\tb", "a\n\nb", `C:\new\table\`, `:name 'q' "q" $$ --`, "Ёж 😀"} {
		want = append(want, tableRow{fmt.Sprint("X-C", i), title, ids[i : i+1]})
	}
	for _, card := range want {
		if got := site.Decode[tableRow](t, post(t, orlova, "/v1/cards", card)); !cmp.Equal(got, card) {
			t.Fatalf("%q is stored as %q", card, got)
		}
	}
	must(t, db.Psql(exportScript(t, s)))
	rows, _ := db.Query(t.Context(), "SELECT designation, title, products FROM cards ORDER BY designation")
	got, err := pgx.CollectRows(rows, pgx.RowToStructByPos[tableRow])
	must(t, err)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if got := expectSameCards(t, app, db, "petrov", "view"); len(got) != len(want)-1 {
		t.Errorf("got %q, want every card that has a product", got)
	}
}

func loadAllOrNothing(t *testing.T, db *postgres.Database) {
	s := servePlant(t, "")
	empty := exportScript(t, s)
	s.Fill([]byte("designation,label\nX-1,open\nX-2,open\n"))
	full := exportScript(t, s)
	expect := func(want ...string) {
		t.Helper()
		if got := (condition{Where: "TRUE"}).column(t, db, "SELECT designation FROM mine WHERE %s ORDER BY 1"); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	must(t, db.Psql(slices.Concat(full, []byte("CREATE VIEW mine AS SELECT * FROM cards;"))))
	must(t, db.Psql(full))
	expect("X-1", "X-2")

	must(t, db.Psql([]byte("DROP VIEW mine; ALTER TABLE cards DROP COLUMN status; CREATE VIEW mine AS SELECT * FROM cards;"))) // as an earlier release made it
	must(t, db.Psql(full))
	expect("X-1", "X-2")

	cutShort, _, _ := bytes.Cut(full, []byte("X-2"))
	must(t, db.Psql(cutShort))
	expect("X-1", "X-2")
	if err := db.Psql(bytes.Replace(full, []byte("X-2"), []byte("X-1"), 1)); err == nil || !strings.Contains(err.Error(), "exit status 3") {
		t.Errorf("a script that fails gives %v", err)
	}
	expect("X-1", "X-2")

	must(t, db.Psql(empty))
	expect()
}

// No two of the grants can be merged, since each has its own product and its own document.
func filterByHundredsOfRows(t *testing.T, db *postgres.Database) {
	const rows = 600
	products, rules, cards := "products:\n", "rules:\n", "designation,products,label\n"
	for i := range rows {
		products += fmt.Sprintf("  - {id: p%d}\n", i)
		rules += fmt.Sprintf("  - {id: g%d, who: everyone, what: {product: p%[1]d, document: X-%[1]d}, allow: view}\n", i)
		cards += fmt.Sprintf("X-%d,p%[1]d,open\nY-%[1]d,p%[1]d,open\n", i)
		if i%2 == 0 {
			rules += fmt.Sprintf("  - {id: d%d, who: everyone, what: {product: p%[1]d}, deny: view}\n", i)
		}
	}
	s := servePlant(t, products+rules)
	s.Fill([]byte(cards))
	must(t, db.Psql(exportScript(t, s)))
	app := s.App()
	if got := expectSameCards(t, app, db, "petrov", "view"); len(got) != rows/2 {
		t.Errorf("got %d cards, want %d", len(got), rows/2)
	}
	_, err := db.Exec(t.Context(), "SET enable_seqscan = off") // a scan is still chosen where no index serves
	must(t, err)
	if plan := strings.Join(conditionOf(t, app, "petrov", "view").column(t, db, "EXPLAIN SELECT title FROM cards WHERE %s"), "\n"); strings.Contains(plan, "Seq Scan") {
		t.Errorf("no index serves the filter:\n%.1000s", plan)
	}
}
