package doc

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// joiningForms maps a letter, or lam and an alef, to its presentation forms:
// isolated, final and, if it joins on both sides, initial and medial. Unicode
// lists them in that order.
var joiningForms = sync.OnceValue(func() map[string][]rune {
	forms := map[string][]rune{"\u0640": {0x640, 0x640, 0x640, 0x640}}
	for _, span := range [][2]rune{{0xFB56, 0xFB59}, {0xFB7A, 0xFB7D}, {0xFB8A, 0xFB8B}, {0xFB8E, 0xFB95}, {0xFBA4, 0xFBA5}, {0xFBFC, 0xFBFF}, {0xFE80, 0xFEFC}} {
		for r := span[0]; r <= span[1]; r++ {
			letter := norm.NFKC.String(string(r))
			forms[letter] = append(forms[letter], r)
		}
	}
	return forms
})

// shape joins Arabic and Persian letters, which the PDF library cannot do.
func shape(s string) []rune {
	in := []rune(s)
	if !hasRightToLeft(s) {
		return in
	}
	table := joiningForms()
	var out []rune
	joined := false // The letter before reaches out to this one.
	for i := 0; i < len(in); i++ {
		forms := table[string(in[i])]
		if ligature := table[string(in[i:min(i+2, len(in))])]; i+1 < len(in) && ligature != nil {
			forms = ligature
			i++
		}
		if len(forms) < 2 {
			out = append(out, in[i])
			joined = joined && unicode.Is(unicode.Mn, in[i])
			continue
		}
		next := i + 1
		for next < len(in) && unicode.Is(unicode.Mn, in[next]) {
			next++
		}
		form := 0
		if joined {
			form = 1
		}
		if joined = len(forms) == 4 && next < len(in) && len(table[string(in[next])]) > 1; joined {
			form += 2
		}
		out = append(out, forms[form])
	}
	return out
}

func rightToLeft(r rune) bool {
	return r == '،' || r == '؛' || r == '؟' || r >= 0x590 && unicode.IsLetter(r) && unicode.In(r, unicode.Arabic, unicode.Hebrew)
}

func leftToRight(r rune) bool {
	return (unicode.IsLetter(r) || unicode.IsNumber(r)) && !rightToLeft(r) && r != 0x640
}

func hasRightToLeft(s string) bool { return strings.ContainsFunc(s, rightToLeft) }

// run is a piece of text that is read in one direction.
type run struct {
	text        string
	rightToLeft bool
}

// runs splits right-to-left text around the Latin words and the numbers in it.
// Unlike the Unicode algorithm, it keeps a number with its sign and its unit.
func runs(s string) []run {
	if !hasRightToLeft(s) {
		return []run{{text: s}}
	}
	in := []rune(s)
	var out []run
	done := 0
	for i := 0; i < len(in); i++ {
		if !leftToRight(in[i]) {
			continue
		}
		from, to := i, i+1
		for j := i; j < len(in) && !rightToLeft(in[j]) && in[j] != '\n'; j++ {
			if leftToRight(in[j]) || strings.ContainsRune("%°†‡", in[j]) || in[j] == ')' && unclosed(in[from:j]) > 0 {
				to = j + 1
			}
		}
		for j := from - 1; j >= done && strings.ContainsRune("±+−<>≤≥° \u00a0", in[j]); j-- {
			if !unicode.IsSpace(in[j]) {
				from = j
			}
		}
		if from > done && in[from-1] == '(' && unclosed(in[from:to]) < 0 {
			from--
		}
		if open := slices.Index(in[from:to], '('); open > 0 && unclosed(in[from:to]) > 0 {
			to = from + len([]rune(strings.TrimRight(string(in[from:from+open]), " ")))
		}
		out = append(out, run{string(in[done:from]), true}, run{text: string(in[from:to])})
		done, i = to, max(i, to-1)
	}
	return append(out, run{string(in[done:]), true})
}

// unclosed counts opening brackets less closing ones.
func unclosed(text []rune) int {
	return strings.Count(string(text), "(") - strings.Count(string(text), ")")
}

// visual orders one line from left to right, as it is to be drawn. In a
// left-to-right document, only the stretch from the first right-to-left letter
// to the last is turned round.
func visual(line string, mirrored bool) string {
	first := strings.IndexFunc(line, rightToLeft)
	if first < 0 {
		return line
	}
	if !mirrored && strings.ContainsFunc(line[:first], leftToRight) {
		rest := strings.TrimRightFunc(line[first:], func(r rune) bool { return !rightToLeft(r) && !unicode.Is(unicode.Arabic, r) })
		return line[:first] + visual(rest, true) + line[first+len(rest):]
	}
	var out strings.Builder
	for _, r := range slices.Backward(runs(line)) {
		if !r.rightToLeft {
			out.WriteString(r.text)
			continue
		}
		for _, c := range slices.Backward([]rune(r.text)) {
			pairs := []rune("()[]«»<>≤≥")
			if i := slices.Index(pairs, c); i >= 0 {
				c = pairs[i^1]
			}
			out.WriteRune(c)
		}
	}
	return out.String()
}
