package policies

import (
	"errors"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
	"dopusk/internal/message"
)

var sitePath, accessPath = ast.MustParseRef("data.site"), ast.MustParseRef("data.access")

func parse(files []access.File) (map[string]*ast.Module, access.Problems) {
	modules := map[string]*ast.Module{}
	var problems access.Problems
	for _, file := range files {
		text, faults := file.Text()
		if problems = append(problems, faults...); faults != nil {
			continue
		}
		// METADATA is read because an OPA agent does, and would refuse the whole bundle over a bad comment.
		module, err := ast.ParseModuleWithOpts(file.Name, string(text), ast.ParserOptions{ProcessAnnotation: true, Capabilities: capabilities()})
		if faults, ok := errors.AsType[access.Problems](problemsOf(err)); ok {
			problems = append(problems, faults...)
		} else if err != nil || module == nil {
			problems = append(problems, problemAt(access.Place{File: file.Name, Line: 1, Column: 1}, message.New("policy.NotRego")))
		} else {
			modules[file.Name] = module
		}
	}
	return modules, problems
}

// parseSite refuses any package but `site` and those below it, so that no file can add to the built-in rules.
func parseSite(files []access.File) (map[string]*ast.Module, error) {
	modules, problems := parse(slices.DeleteFunc(slices.Clone(files), func(f access.File) bool { return IsTest(f.Name) }))
	report := func(at *ast.Location, key message.Key, args ...any) {
		problems = append(problems, problemAt(placeOf(at), message.New(key, args...)))
	}
	for _, module := range modules {
		if !module.Package.Path.HasPrefix(sitePath) {
			report(module.Package.Location, "policy.WrongPackage")
		}
		for _, rule := range module.Rules {
			name, inSite := rule.Head.Ref()[0].String(), module.Package.Path.Equal(sitePath)
			switch offers := name == "allow" || name == "deny"; {
			case offers && !inSite && rule.Head.RuleKind() == ast.MultiValue && len(module.Package.Path) > len(sitePath) && !isUsed(modules, module, name):
				report(rule.Location, "policy.Unread", name)
			case offers && inSite && (rule.Head.RuleKind() != ast.MultiValue || len(rule.Head.Ref()) > 1):
				report(rule.Location, "policy.NotSet", name)
			}
		}
	}
	if problems != nil {
		return nil, problems.Sorted()
	}
	return modules, nil
}

// isUsed reports whether any other module mentions data.site and a rule of that name.
func isUsed(modules map[string]*ast.Module, owner *ast.Module, name string) (used bool) {
	for _, module := range modules {
		if module != owner {
			ast.WalkRefs(module, func(ref ast.Ref) bool {
				used = used || slices.ContainsFunc(ref[1:], ast.StringTerm(name).Equal)
				return false
			})
		}
	}
	return used
}
