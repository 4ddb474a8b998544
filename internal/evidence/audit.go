package evidence

import (
	"regexp"
	"slices"
)

// hashedPage matches the name that the engine gives a page.
var hashedPage = regexp.MustCompile(`^pages/\d+-([0-9a-f]{64})(\.[^/]*)?$`)

// audit holds the evidence against every seal in the folder. It returns the
// breaches on record that have not been made good, and any new ones.
func (f *folder) audit() ([]breach, error) {
	seals := slices.Clone(f.earlier)
	if f.current != nil {
		seals = append(seals, f.current)
	}
	var found []breach
	note := func(b breach) {
		if !slices.ContainsFunc(found, func(o breach) bool { return o.Path == b.Path && sameEntry(o.Was, b.Was) }) {
			found = append(found, b)
		}
	}
	for _, s := range seals {
		for _, fault := range s.faults {
			note(breach{Path: fault.Path, Change: fault.Change})
		}
		for _, claim := range s.claims(f) {
			change, err := f.standing(claim)
			if err != nil {
				return nil, err
			}
			if claim.Change = change; change != "" {
				note(claim)
			}
		}
	}
	for _, e := range f.files {
		known := slices.ContainsFunc(found, func(b breach) bool { return b.Path == e.Path })
		if !known && misnamed(e) {
			note(breach{Path: e.Path, Change: Altered})
		}
	}
	return found, nil
}

// claims lists what a seal says about the evidence, each as the breach that it
// would be if it were no longer true.
func (s *seal) claims(f *folder) []breach {
	claims := slices.Clone(s.Breaches)
	settled := map[string]bool{}
	for _, b := range s.Breaches {
		// The seal lists such a file in its damaged state, which nobody need
		// keep. A log, though, has gone on growing.
		settled[b.Path] = !isLog(b.Path)
	}
	for _, e := range s.Files {
		if isEvidence(e.Path) && !settled[e.Path] {
			claims = append(claims, breach{Path: e.Path, Was: &e})
		}
		settled[e.Path] = true
	}
	for _, e := range f.files {
		if s.Format != 0 && isInput(e.Path) && !settled[e.Path] {
			claims = append(claims, breach{Path: e.Path, Change: Added})
		}
	}
	return claims
}

// standing returns what is wrong with a file now, or "" if it has been put
// back as it was. A damaged manifest can never be made good once replaced.
func (f *folder) standing(b breach) (Change, error) {
	now, present := f.byPath[b.Path]
	switch {
	case b.Was != nil:
		return f.change(*b.Was)
	case b.Change == Added && !present:
		return "", nil
	case hashedPage.MatchString(b.Path) && present && !misnamed(now):
		return "", nil
	}
	return b.Change, nil
}

// misnamed reports whether a page's name states another hash than its own.
func misnamed(e entry) bool {
	m := hashedPage.FindStringSubmatch(e.Path)
	return m != nil && !hidden(e.Path) && m[1] != e.SHA256
}

func sameEntry(a, b *entry) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.content == b.content
}

// findings names each breached file once.
func findings(breaches []breach) []Finding {
	var list []Finding
	for _, b := range breaches {
		if !slices.ContainsFunc(list, func(f Finding) bool { return f.Path == b.Path }) {
			list = append(list, Finding{Path: b.Path, Change: b.Change})
		}
	}
	return list
}
