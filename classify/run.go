package classify

// A Finding is the type and the section that a designation tells.
type Finding struct{ Type, Section string }

// A Run classifies many designations, one after another. It is quickest when they come in order:
// those of one organisation and one classification code differ only by what follows the base.
type Run struct {
	classifier *Classifier
	findings   map[Finding]*Finding

	family string              // the last common base, less its serial number
	byTail map[string]*Finding // in that family
}

// NewRun starts a run, which is not safe for concurrent use.
func (c *Classifier) NewRun() *Run {
	return &Run{classifier: c, findings: map[Finding]*Finding{}, byTail: map[string]*Finding{}}
}

// Classify gives what [Parse] and [Classifier.Classify] would. Equal findings have one address.
func (r *Run) Classify(text string) (base string, found *Finding) {
	base, tail, common := cutCommonBase(text)
	if common {
		if family := base[:len(base)-len("001")]; family != r.family {
			r.family = family
			clear(r.byTail)
		}
		if found := r.byTail[tail]; found != nil {
			return base, found
		}
	}
	d := Parse(text)
	var finding Finding
	finding.Type, finding.Section = r.classifier.Classify(d)
	if found = r.findings[finding]; found == nil {
		found = new(finding)
		r.findings[finding] = found
	}
	if common && d.Base == base {
		r.byTail[tail] = found
	}
	return d.Base, found
}
