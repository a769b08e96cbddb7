package policies

import (
	"context"
	_ "embed" // for the guard
	"io/fs"
	"path"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/bundle"
	"github.com/open-policy-agent/opa/v1/storage"

	"dopusk/data/access"
)

//go:embed guard/guard.rego
var guard []byte

// Bundle gives the policy and its data as a stock OPA takes them. The site's files are those that
// were compiled, named from the root of the rules.
func (p *Policy) Bundle(ctx context.Context, revision string, siteFiles []access.File) (*bundle.Bundle, error) {
	data, err := p.data(ctx)
	if err != nil {
		return nil, err
	}
	builtin, err := builtinFiles()
	if err != nil {
		return nil, err
	}
	site, err := siteFilesForAgents(siteFiles)
	if err != nil {
		return nil, err
	}
	return &bundle.Bundle{
		// Without roots, the bundle would wipe whatever else the agent holds.
		Manifest: bundle.Manifest{Revision: revision, Roots: &[]string{"access", "archive", "guard", "site"}, RegoVersion: new(1)},
		Data:     data,
		Modules:  slices.Concat(builtin, site),
	}, nil
}

// data reads the store back, so that an agent cannot have other data than the embedded policy has.
func (p *Policy) data(ctx context.Context) (map[string]any, error) {
	stored, err := storage.ReadOne(ctx, p.store, storage.Path{"access"})
	if err != nil {
		return nil, err
	}
	value, err := ast.InterfaceToValue(stored)
	if err != nil {
		return nil, err
	}
	plain, err := ast.JSON(value)
	return map[string]any{"access": plain}, err
}

func builtinFiles() ([]bundle.ModuleFile, error) {
	names, err := fs.Glob(sources, "*/*.rego")
	if err != nil {
		return nil, err
	}
	files := []bundle.ModuleFile{{URL: "built-in/guard/guard.rego", Raw: guard}}
	for _, name := range slices.DeleteFunc(names, IsTest) {
		text, err := sources.ReadFile(name)
		if err != nil {
			return nil, err
		}
		files = append(files, bundle.ModuleFile{URL: "built-in/" + name, Raw: text})
	}
	return files, nil
}

func siteFilesForAgents(siteFiles []access.File) (files []bundle.ModuleFile, err error) {
	for _, file := range siteFiles {
		if IsTest(file.Name) {
			continue
		}
		text, problems := file.Text()
		if problems != nil {
			return nil, problems
		}
		name := "rules/" + file.Name
		if path.Ext(name) != bundle.RegoExt { // an agent would pass over x.REGO, with its denials
			name = "renamed/" + file.Name + bundle.RegoExt
		}
		files = append(files, bundle.ModuleFile{URL: name, Raw: text})
	}
	return files, nil
}
