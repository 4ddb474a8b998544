package doc

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestShape(t *testing.T) {
	for text, want := range map[string][]rune{
		"سلام":       {0xFEB3, 0xFEFC, 0xFEE1},                 // initial, final lam-alef, isolated
		"پیک":        {0xFB58, 0xFBFF, 0xFB8F},                 // Persian letters: initial, medial, final
		"می\u200cشد": {0xFEE3, 0xFBFD, 0x200C, 0xFEB7, 0xFEAA}, // a non-joiner parts them
	} {
		if got := shape(text); !slices.Equal(got, want) {
			t.Errorf("%s is shaped %X, want %X", text, got, want)
		}
	}
}

func TestVisualOrder(t *testing.T) {
	for _, c := range []struct {
		logical  string
		mirrored bool
		want     string
	}{
		{"≤ 0.5 mm", true, "≤ 0.5 mm"},
		{"اب: ±5 %", true, "±5 % :با"},
		{"اب (30 mm/s) ج", true, "ج (30 mm/s) با"},
		{"اب U (k = 2) ج", true, "ج U (k = 2) با"},
		{"اب 5 (ج)", true, "(ج) 5 با"},
		{"Ward اب ج, east", false, "Ward ج با, east"},
	} {
		if got := visual(c.logical, c.mirrored); got != c.want {
			t.Errorf("%+q is drawn %+q, want %+q", c.logical, got, c.want)
		}
	}
}

func TestFontCoversTheTranslations(t *testing.T) {
	font, err := parsedFont()
	names, _ := filepath.Glob("../lang/*.txt")
	if err != nil || len(names) == 0 {
		t.Fatal(err, names)
	}
	for _, name := range names {
		data, _ := os.ReadFile(name)
		for line := range bytes.Lines(data) {
			if text, escaped := printable(font, string(line)); escaped {
				t.Errorf("%s: %s", name, text)
			}
		}
	}
	if got, _ := printable(font, "Vie\u0323\u0302t Ωμέγα 病"); got != "Việt Ωμέγα [U+75C5]" {
		t.Errorf("got %q", got)
	}
}

func FuzzTypedText(f *testing.F) {
	for _, seed := range []string{"", "a (ب 1) c)(", "\xff\x00😀</style>", "لا\n\nـ 1 %", "((ب ±", "<b>\u202e"} {
		f.Add(seed, true)
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, mirrored bool) {
		set := func(s string) *Document {
			return &Document{Title: s, Author: s, Header: s, Footer: s, RightToLeft: mirrored, Blocks: []Block{
				Text{Text: s, Style: Heading}, Signatures{{s, s}},
				Table{Columns: []Column{{Width: 1}, {Width: 99}}, Rows: []Row{{Cells: []Cell{{Text: s}}}}},
			}}
		}
		if _, err := set(text).PDF(); err != nil {
			t.Error(err)
		}
		tags := func(html []byte) int { return bytes.Count(html, []byte("<")) - 2*bytes.Count(html, []byte("</bdi>")) }
		if tags(set(text).HTML()) != tags(set("").HTML()) {
			t.Error("the text added markup")
		}
		var joined string
		for _, r := range runs(text) {
			joined += r.text
		}
		if string([]rune(joined)) != string([]rune(text)) {
			t.Errorf("the runs make %q", joined)
		}
	})
}
