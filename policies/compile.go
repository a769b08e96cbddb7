package policies

import (
	"embed"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
	"dopusk/internal/message"
)

//go:embed archive/*.rego site/*.rego
var sources embed.FS

// builtinPrefix keeps the names of built-in modules apart from those of a site's files.
const builtinPrefix = "built-in:"

var builtinModules = sync.OnceValues(func() (map[string]*ast.Module, error) {
	names, err := fs.Glob(sources, "*/*.rego")
	if err != nil {
		return nil, err
	}
	modules := map[string]*ast.Module{}
	for _, name := range slices.DeleteFunc(names, IsTest) {
		text, err := sources.ReadFile(name)
		if err != nil {
			return nil, err
		}
		if modules[builtinPrefix+name], err = ast.ParseModule(builtinPrefix+name, string(text)); err != nil {
			return nil, err
		}
	}
	return modules, nil
})

// IsTest reports whether a Rego file holds tests, which are no part of the policy.
func IsTest(name string) bool { return strings.HasSuffix(strings.ToLower(name), "_test.rego") }

// code is the Rego, which does not depend on the model.
type code struct {
	site, modules map[string]*ast.Module // as parsed: the site's, and those with the built-in ones
	compiler      *ast.Compiler
	reads         reads
}

// Check finds what is wrong in a site's Rego files, as [Compile] would.
func Check(siteFiles ...access.File) error {
	_, err := compile(siteFiles)
	return err
}

func compile(siteFiles []access.File) (*code, error) {
	site, err := parseSite(siteFiles)
	if err != nil {
		return nil, err
	}
	builtin, err := builtinModules()
	if err != nil {
		return nil, err
	}
	c := &code{site: site, modules: maps.Clone(site), compiler: newCompiler()}
	maps.Copy(c.modules, builtin)
	if c.compiler.Compile(c.modules); c.compiler.Failed() {
		return nil, problemsOf(c.compiler.Errors)
	}
	c.reads, err = inspectSite(site, c.compiler)
	return c, err
}

// isImpure is true of the built-ins whose answer could change while it is cached. OPA does not mark
// those that check a certificate against the clock.
func isImpure(b *ast.Builtin) bool {
	return b.Nondeterministic || strings.HasPrefix(b.Name, "crypto.x509.parse_and_verify")
}

var capabilities = sync.OnceValue(func() *ast.Capabilities {
	c := ast.CapabilitiesForThisVersion()
	c.Builtins, c.AllowNet = slices.DeleteFunc(c.Builtins, isImpure), []string{}
	return c
})

func newCompiler() *ast.Compiler {
	return ast.NewCompiler().WithCapabilities(capabilities()).SetErrorLimit(0)
}

// problemsOf gives OPA's errors the form of all others.
func problemsOf(err error) error {
	faults, ok := errors.AsType[ast.Errors](err)
	if !ok {
		return err
	}
	var problems access.Problems
	for _, fault := range faults {
		m := message.Concat(fault.Message)
		if name, undefined := strings.CutPrefix(fault.Message, "undefined function "); undefined && ast.BuiltinMap[name] != nil {
			m = message.New("policy.Forbidden", name)
		}
		problems = append(problems, problemAt(placeOf(fault.Location), m))
	}
	return problems.Sorted()
}

func problemAt(at access.Place, m *message.Message) access.Problem {
	return access.Problem{Place: at, Message: m.Error(), Origin: m.Origin()}
}

func placeOf(at *ast.Location) access.Place {
	if at == nil {
		return access.Place{File: "site policy", Line: 1, Column: 1}
	}
	return access.Place{File: at.File, Line: max(at.Row, 1), Column: max(at.Col, 1)}
}
