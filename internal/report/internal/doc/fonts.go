package doc

import (
	_ "embed"
	"fmt"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
)

var (
	//go:embed fonts/Regular.ttf
	regularFont []byte
	//go:embed fonts/Bold.ttf
	boldFont []byte
)

// parsedFont is the regular font; the bold one has the same characters.
var parsedFont = sync.OnceValues(func() (*sfnt.Font, error) { return sfnt.Parse(regularFont) })

// printable returns s with every character that the font lacks written as its
// code, such as [U+75C5], and reports whether there was any.
func printable(font *sfnt.Font, s string) (text string, escaped bool) {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return s, false
	}
	var out strings.Builder
	var scratch sfnt.Buffer
	for _, r := range shape(norm.NFC.String(s)) {
		glyph, _ := font.GlyphIndex(&scratch, r)
		switch {
		case r == '\r' || unicode.Is(unicode.Cf, r): // These have no form of their own.
		case r == '\n' || glyph != 0:
			out.WriteRune(r)
		case unicode.IsSpace(r):
			out.WriteByte(' ')
		default:
			fmt.Fprintf(&out, "[%U]", r)
			escaped = true
		}
	}
	return out.String(), escaped
}
