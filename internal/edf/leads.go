package edf

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// numbered lists the electrodes by their numbers in the appendix of OIML R 89.
var numbered = [...]string{
	1: "FP1", "FP2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2", "F7", "F8",
	"T3", "T4", "T5", "T6", "A1", "A2", "FZ", "CZ", "PZ", 24: "N",
}

// renamed maps the names of the 10-10 system, and the mastoids, to those of 10-20.
var renamed = map[string]string{"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6", "M1": "A1", "M2": "A2"}

// references are second inputs that are shared by many channels.
var references = []string{
	"REF", "RF", "R", "G2", "N", "GND", "AV", "AVG", "AVE", "AVR", "AR", "CAR", "LE", "AA", "A1", "A2",
	"A12", "A1A2", "A1+A2", "CZ", "CPZ", "FCZ", "ORG", "0V",
}

// lookalikes maps the Cyrillic letters and the subscripts that labels use.
var lookalikes = map[rune]rune{
	'А': 'A', 'С': 'C', 'М': 'M', 'О': 'O', 'Р': 'P', 'Т': 'T',
	'₁': '1', '₂': '2', '₃': '3', '₄': '4', '₅': '5', '₆': '6', '₇': '7', '₈': '8',
}

// derivation is a label in one spelling.
type derivation struct {
	electrode, reference string
	// byNumber is set if the electrode was given as a number.
	byNumber bool
}

func parseDerivation(label string) derivation {
	label = strings.Map(func(r rune) rune {
		if latin, ok := lookalikes[r]; ok {
			return latin
		}
		return r
	}, strings.ToUpper(strings.TrimSpace(label)))
	label = strings.TrimPrefix(strings.TrimPrefix(label, "EEG"), "ЭЭГ")
	parts := strings.FieldsFunc(label, func(r rune) bool { return r != '+' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if len(parts) == 0 {
		return derivation{}
	}
	electrode, byNumber := electrodeName(parts[0])
	reference, _ := electrodeName(strings.Join(parts[1:], ""))
	return derivation{electrode, reference, byNumber}
}

func electrodeName(text string) (name string, byNumber bool) {
	if n, err := strconv.Atoi(text); err == nil && n > 0 && n < len(numbered) && numbered[n] != "" {
		return numbered[n], true
	}
	if name, ok := renamed[text]; ok {
		return name, false
	}
	return text, false
}

// fit ranks how well a label answers to a lead; 0 is not at all.
func fit(lead, label string) int {
	if strings.EqualFold(strings.TrimSpace(lead), label) {
		return 5
	}
	want, got := parseDerivation(lead), parseDerivation(label)
	if want.electrode == "" || want.electrode != got.electrode {
		return 0
	}
	rank := 0
	ear := want.electrode == "A1" || want.electrode == "A2"
	switch {
	case want.reference == got.reference:
		rank = 3
	case want.reference == "" && slices.Contains(references, got.reference),
		(got.reference == "" || got.reference == "REF") && slices.Contains(references, want.reference) && !ear:
		rank = 1
	default:
		return 0
	}
	if !got.byNumber {
		rank++
	}
	return rank
}

// Match returns for each lead the index of its signal. A lead is a label, a
// 10-20 name in any usual spelling, a number of R 89's appendix, or "#n" for
// the nth signal. A bipolar signal such as Fp1-F3 answers only to both its
// names. No leads means all signals.
func (f *File) Match(leads []string) ([]int, error) {
	var signals []int
	if len(leads) == 0 {
		for i := range f.Signals {
			signals = append(signals, i)
		}
	}
	for _, lead := range leads {
		i, err := f.find(lead)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
		if other := slices.Index(signals, i); other >= 0 {
			return nil, fmt.Errorf("%s: the leads %q and %q are the same signal, %q", f.name, leads[other], lead, f.Signals[i].Label)
		}
		signals = append(signals, i)
	}
	return signals, nil
}

func (f *File) find(lead string) (int, error) {
	if position, ok := strings.CutPrefix(lead, "#"); ok {
		n, err := strconv.Atoi(position)
		if err != nil || n < 1 || n > len(f.Signals) {
			return 0, fmt.Errorf("the lead %q is not from #1 to #%d", lead, len(f.Signals))
		}
		return n - 1, nil
	}
	best, rival, rank := -1, -1, 0
	labels := make([]string, len(f.Signals))
	for i, s := range f.Signals {
		labels[i] = s.Label
		if r := fit(lead, s.Label); r > rank {
			best, rival, rank = i, -1, r
		} else if r == rank && r > 0 {
			rival = i
		}
	}
	switch {
	case best < 0:
		return 0, fmt.Errorf("no signal is the lead %q; export it, or name the lead as one of: %s", lead, strings.Join(labels, ", "))
	case rival >= 0:
		return 0, fmt.Errorf("the lead %q may be %q or %q; name it by position, as \"#%d\" or \"#%d\"", lead, labels[best], labels[rival], best+1, rival+1)
	}
	return best, nil
}
