package lang

import (
	"strings"
	"testing"
	"time"
)

func TestEveryEntryIsWholeInEveryLanguage(t *testing.T) {
	for k := range catalogue() {
		if _, err := Parse(string(k.language)); err != nil {
			t.Errorf("%q: %v", k.text, err)
		}
		for _, l := range All()[1:] {
			text, ok := l.lookup(k.text)
			for _, slot := range []string{"#", "{1}", "{2}", "{3}", "{4}"} {
				ok = ok && strings.Count(text, slot) == strings.Count(k.text, slot)
			}
			if !ok || text == "" {
				t.Errorf("%s has %q for %q", l, text, k.text)
			}
		}
	}
}

func TestPhrase(t *testing.T) {
	for english, want := range map[string]string{
		"10 µV/mm, 200 µV, -300 mV": "10 мкВ/мм, 200 мкВ, −300 мВ",
		"high-pass 0.3 s, 1.1 Fc":   "ФВЧ 0,3 с, 1,1 Fc",
		"10-40 Hz":                  "10-40 Гц",
		"unheard of: no ink":        "unheard of: нет линии",
		"unheard of in 5.3.1":       "unheard of in 5.3.1",
	} {
		if got := Russian.Phrase(english); got != want {
			t.Errorf("%q became %q, want %q", english, got, want)
		}
	}
	if got := French.T("Page {1} of {2}", "{2}", "9"); got != "Page {2} sur 9" {
		t.Errorf("an argument was expanded: %q", got)
	}
	if got := French.Title("new", "A new one"); got != "A new one" {
		t.Errorf("an unknown title became %q", got)
	}
}

func TestSolarHijri(t *testing.T) {
	for gregorian, want := range map[string][3]int{
		"1979-02-11": {1357, 11, 22}, "2000-01-01": {1378, 10, 11}, "2021-03-20": {1399, 12, 30}, "2024-03-19": {1402, 12, 29},
		"2024-03-20": {1403, 1, 1}, "2025-03-20": {1403, 12, 30}, "2025-09-22": {1404, 6, 31}, "2025-09-23": {1404, 7, 1}, "2026-03-21": {1405, 1, 1},
	} {
		day, _ := time.Parse(time.DateOnly, gregorian)
		if y, m, d := solarHijri(day); [3]int{y, m, d} != want {
			t.Errorf("%s is %d/%d/%d, want %v", gregorian, y, m, d, want)
		}
	}
}
