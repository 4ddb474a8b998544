// Package lang translates a report's wording, and writes numbers and dates as
// each language does. Whatever has no translation stays in English.
package lang

import (
	"embed"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Language is an ISO 639-1 code.
type Language string

// The languages.
const (
	English    Language = "en"
	French     Language = "fr"
	Vietnamese Language = "vi"
	Russian    Language = "ru"
	Persian    Language = "fa"
)

// All lists the languages.
func All() []Language { return []Language{English, French, Vietnamese, Russian, Persian} }

// Parse accepts a code in any letter case, with or without a region.
func Parse(code string) (Language, error) {
	base, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(code)), "_", "-"), "-")
	if !slices.Contains(All(), Language(base)) {
		return "", fmt.Errorf("no report in the language %q: use en, fr, vi, ru or fa", code)
	}
	return Language(base), nil
}

// The files hold entries such as
//
//	en Page {1} of {2}
//	fr Page {1} sur {2}
//
// in which "en" starts an entry, or "id" one for a procedure's title.
//
//go:embed *.txt
var files embed.FS

type key struct {
	language Language
	text     string
}

var catalogue = sync.OnceValue(func() map[key]string {
	all := map[key]string{}
	names, _ := fs.Glob(files, "*.txt")
	for _, name := range names {
		data, _ := files.ReadFile(name)
		var english string
		for line := range strings.Lines(string(data)) {
			switch code, text, _ := strings.Cut(strings.TrimSpace(line), " "); code {
			case "", "//":
			case "en":
				english = text
			case "id":
				english = "id " + text
			default:
				all[key{Language(code), english}] = text
			}
		}
	}
	return all
})

func (l Language) lookup(english string) (string, bool) {
	if l == English {
		return english, false
	}
	if text, ok := catalogue()[key{l, english}]; ok {
		return text, true
	}
	return english, false
}

// T translates the report's own wording, and puts args in place of {1}, {2}...
func (l Language) T(english string, args ...string) string {
	text, _ := l.lookup(english)
	if len(args) == 0 {
		return text
	}
	var pairs []string
	for i, arg := range args {
		pairs = append(pairs, "{"+strconv.Itoa(i+1)+"}", arg)
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// Title translates a procedure's title by its ID.
func (l Language) Title(id, english string) string {
	if text, ok := l.lookup("id " + id); ok {
		return text
	}
	return english
}

var numeral = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\B[-+])?\b\d+(\.\d+)*`) })

// Phrase translates text that a result holds, such as a label or a reason. An
// entry may have # for each number. Failing the whole, it tries each part of a
// list.
func (l Language) Phrase(english string) string {
	if text, ok := l.lookup(english); ok || l == English {
		return text
	}
	if text, ok := l.lookup(numeral().ReplaceAllString(english, "#")); ok {
		for _, n := range numeral().FindAllString(english, -1) {
			text = strings.Replace(text, "#", l.Number(n), 1)
		}
		return text
	}
	for _, separator := range []string{"; ", ": ", ", "} {
		if parts := strings.Split(english, separator); len(parts) > 1 {
			for i, part := range parts {
				parts[i] = l.Phrase(part)
			}
			return strings.Join(parts, separator)
		}
	}
	return english
}

// Number gives a decimal numeral the language's separator and a true minus.
func (l Language) Number(numeral string) string {
	if (l == French || l == Vietnamese || l == Russian) && strings.Count(numeral, ".") == 1 {
		numeral = strings.Replace(numeral, ".", ",", 1)
	}
	if rest, negative := strings.CutPrefix(numeral, "-"); negative {
		return "−" + rest
	}
	return numeral
}
