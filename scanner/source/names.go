package source

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
)

// temporary reports whether a name is one that programs write under before
// they rename the finished file.
func temporary(name string) bool {
	return strings.HasSuffix(name, "~") || hasExtension(name,
		".part", ".partial", ".filepart", ".tmp", ".temp", ".crdownload", ".download")
}

func hidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") }

// meantAsScan reports whether a name promises a scan or an export, readable by
// us or not, so that passing over the file would lose a page.
func meantAsScan(name string) bool {
	return hasExtension(name, ".png", ".jpg", ".jpeg", ".jpe", ".tif", ".tiff", ".pdf", ".bmp",
		".pnm", ".ppm", ".pgm", ".pbm", ".edf", ".bdf", ".gif", ".webp", ".heic", ".avif", ".jp2", ".jxl", ".xps", ".djvu")
}

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

// CompareNames orders file names as a scanner numbers them: without regard to
// letter case, with "page2" before "page10", and "scan.png" before
// "scan (2).png".
func CompareNames(a, b string) int {
	stem := func(name string) string { return strings.ToLower(strings.TrimSuffix(name, filepath.Ext(name))) }
	return cmp.Or(compareNatural(stem(a), stem(b)), compareNatural(a, b), strings.Compare(a, b))
}

func compareNatural(a, b string) int {
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, "0123456789"), strings.TrimLeft(b, "0123456789")
		var order int
		if restA != a && restB != b {
			x := strings.TrimLeft(strings.TrimSuffix(a, restA), "0")
			y := strings.TrimLeft(strings.TrimSuffix(b, restB), "0")
			order, a, b = cmp.Or(len(x)-len(y), strings.Compare(x, y)), restA, restB
		} else {
			order, a, b = cmp.Compare(a[0], b[0]), a[1:], b[1:]
		}
		if order != 0 {
			return order
		}
	}
	return len(a) - len(b)
}
