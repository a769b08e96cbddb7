package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"

	"dopusk/tests/bench/report"
)

const (
	root         = "../.."
	releasedName = "the released program"
)

func runTool(ctx context.Context, name string, args ...string) error {
	if out, err := exec.CommandContext(ctx, name, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", name, args[0], err, out)
	}
	return nil
}

func build(ctx context.Context, dir, pkg, program string) error {
	return runTool(ctx, "go", "build", "-C", dir, "-buildvcs=false", "-o", program, pkg)
}

// addReleased builds the released program, and gives it a site. Without its commit the run goes on, and says so.
func (b *bench) addReleased(ctx context.Context) error {
	switch {
	case b.commit == "":
		b.aboutReleased = "Not compared with the released program"
		return nil
	case runTool(ctx, "git", "-C", root, "cat-file", "-e", b.commit+"^{commit}") != nil:
		b.aboutReleased = "Not compared with the released program: there is no git history here that has the commit " + b.commit
		b.tell(b.aboutReleased)
		return ctx.Err()
	}
	b.aboutReleased = "The released program is built from the commit " + b.commit
	b.tell("building " + releasedName)
	source, packed := b.path("released-source"), b.path("released.tar")
	if err := os.Mkdir(source, 0o755); err != nil {
		return err
	}
	if err := runTool(ctx, "git", "-C", root, "archive", "-o", packed, b.commit); err != nil {
		return err
	}
	if err := runTool(ctx, "tar", "-xf", packed, "-C", source); err != nil {
		return err
	}
	s := &site{name: releasedName, program: b.path("released"), rules: b.path("released-served"), state: b.path("released-state")}
	b.sites = append(b.sites, s)
	return build(ctx, source, "./cmd/dopusk", s.program)
}

// noWorse holds our figure against the released program's, if there is one. The figures are in the order of the sites.
func noWorse(name string, unit report.Unit, figures []report.Figure) []report.Row {
	if len(figures) < 2 {
		return nil
	}
	other := figures[1]
	other.Name = releasedName
	return []report.Row{{Name: name, Unit: unit, Ours: figures[0], Other: other, Comparison: report.NoWorse, Target: report.Noise}}
}

// withReleased takes a row for each site, and makes that of the released program only inform.
func withReleased(rows []report.Row) []report.Row {
	for i := 1; i < len(rows); i++ {
		rows[i].Name, rows[i].Target = "· "+releasedName, 0
	}
	return rows
}
