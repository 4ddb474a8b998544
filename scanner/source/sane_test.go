package source

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/scanner/source/internal/sane"
)

// saneSource returns a source for the real scanimage, which can load only the
// back ends "test" and "pnm".
func saneSource(t *testing.T, c Config) *scanner {
	needs.Tool(t, "scanimage")
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "dll.conf"), []byte("test\npnm\n"), 0o666))
	t.Setenv("SANE_CONFIG_DIR", dir)
	return quickSANE(t, c)
}

func quickSANE(t *testing.T, c Config) *scanner {
	must(t, c.Validate())
	settings := c.settings()
	settings.Pause = 20 * time.Millisecond
	return newScanner("scanner "+c.SANE, sane.New(c.SANE, c.Options, settings), settings, filepath.Join(t.TempDir(), "100% spool"))
}

// chartFile returns the option that makes the back end "pnm" scan a picture.
func chartFile(t *testing.T) (option string, pixels []byte) {
	for i := range 30 * 20 {
		pixels = append(pixels, byte(i*7))
	}
	path := filepath.Join(t.TempDir(), "chart one.pgm")
	must(t, os.WriteFile(path, append([]byte("P5\n30 20\n255\n"), pixels...), 0o666))
	return "filename=" + path, pixels
}

func decodePage(t *testing.T, content []byte) pagefile.Page {
	path := filepath.Join(t.TempDir(), "page")
	must(t, os.WriteFile(path, content, 0o666))
	f, err := pagefile.Open(path)
	must(t, err)
	defer f.Close()
	p, err := f.Page(0)
	must(t, err)
	return p
}

func TestSANEFlatbedScansOnlyWhenAsked(t *testing.T) {
	chart, pixels := chartFile(t)
	s := saneSource(t, Config{SANE: "pnm:0", Options: []string{chart}})
	if description, err := s.Check(t.Context()); err != nil || description != "SANE pnm:0, flatbed, 300 dpi" {
		t.Errorf("got %q, %v", description, err)
	}
	var got inbox
	must(t, s.Fetch(t.Context(), got.deliver))
	got.want(t)
	for n := 1; n <= 2; n++ {
		if must(t, s.Drain(t.Context(), got.deliver)); len(got.names) != n {
			t.Fatalf("%d pages after %d calls", len(got.names), n)
		}
	}
	p := decodePage(t, got.contents[0])
	if grey, ok := p.Image.(*image.Gray); !ok || !bytes.Equal(grey.Pix, pixels) || p.DPIX != 300 {
		t.Errorf("the page is a %T at %g dpi, or its pixels differ", p.Image, p.DPIX)
	}
}

// steadily repeats a test when the back end "test" hangs, which it does now and then.
func steadily(t *testing.T, try func() error) (err error) {
	for range 5 {
		if err = try(); !errors.Is(err, ErrHung) {
			break
		}
		t.Log(err)
	}
	return err
}

func TestSANEFeederLosesNoPageToAFullDisk(t *testing.T) {
	full := errors.New("disk full")
	var s *scanner
	var got inbox
	wantError(t, steadily(t, func() error {
		s = saneSource(t, Config{SANE: "test:0", DPI: 100, PageWidth: 20, PageLength: 127, Timeout: 10})
		got = inbox{refuse: full, room: 3}
		return s.Fetch(t.Context(), got.deliver)
	}), full, s.spool)

	// A later process finds the other seven, although its scanner is off.
	later := quickSANE(t, Config{SANE: "absent:0"})
	later.spool, got.refuse = s.spool, nil
	wantError(t, later.Fetch(t.Context(), got.deliver), nil, "switch the scanner on")
	if len(got.names) != 10 || !slices.IsSorted(got.names) || len(slices.Compact(got.names)) != 10 {
		t.Fatalf("delivered %q", got.names)
	}
	if p := decodePage(t, got.contents[9]); p.Image.Bounds().Dy() != 500 || p.DPIY != 100 {
		t.Errorf("the page has %v pixels at %g dpi", p.Image.Bounds().Size(), p.DPIY)
	}
}

func TestSANETroubles(t *testing.T) {
	chart, _ := chartFile(t)
	for _, c := range []struct {
		config Config
		kind   error
		words  string
	}{
		{Config{SANE: "pnm:0", Options: []string{chart, "status-jammed=yes"}}, ErrJammed, "clear the jam"},
		{Config{SANE: "pnm:0", Options: []string{chart, "status-coveropen=yes"}}, ErrOpen, "close it"},
		{Config{SANE: "pnm:0", Options: []string{chart, "status-nodocs=yes"}, Input: "feeder"}, ErrEmpty, "load the pages"},
		{Config{SANE: "pnm:0", Options: []string{chart, "status-accessdenied=yes"}}, nil, "group"},
		{Config{SANE: "test:0", Options: []string{"read-return-value=SANE_STATUS_NO_DOCS"}}, ErrEmpty, "load the pages"},
		{Config{SANE: "test:0", Options: []string{"read-return-value=SANE_STATUS_EOF"}}, ErrLost, "put the whole stack back"},
		{Config{SANE: "pnm:0", Options: []string{chart}, DPI: 600}, nil, "set dpi to its nearest, 300"},
		{Config{SANE: "test:0", PageLength: 5000}, nil, "cut a page of 5000 mm at 200 mm"},
		{Config{SANE: "test:0", Options: []string{"sparkle=yes"}}, nil, "sparkle"},
	} {
		t.Run(c.words, func(t *testing.T) {
			var got inbox
			c.config.Timeout = 5
			wantError(t, steadily(t, func() error { return saneSource(t, c.config).Drain(t.Context(), got.deliver) }), c.kind, c.words)
			got.want(t)
		})
	}
}

// The real back ends can neither jam in mid-stack nor hang on demand.
func TestSANEStopsInMidStack(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for scanimage is a shell script")
	}
	for ending, kind := range map[string]error{"exit 6": ErrJammed, "trap '' INT; exec sleep 600": ErrHung} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "page"), pngPage(5), 0o666))
		script := fmt.Sprintf(`#!/bin/sh
for a; do case $a in --batch=*) pattern=${a#--batch=};; esac; done
[ -n "$pattern" ] || exit 0
[ -e '%[1]s/cleared' ] && exit 7
for n in 1 2; do page=$(printf "$pattern" $n); cp '%[1]s/page' "$page"; echo "$page"; done
echo stub > "$(printf "$pattern" 3).part"
%s
`, dir, ending)
		must(t, os.WriteFile(filepath.Join(dir, "scanimage"), []byte(script), 0o777))
		t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
		s := quickSANE(t, Config{SANE: "stand-in", Input: "feeder", Timeout: 3})
		var got inbox
		wantError(t, s.Drain(t.Context(), got.deliver), kind, "from sheet 3 on")
		must(t, os.WriteFile(filepath.Join(dir, "cleared"), nil, 0o666))
		if must(t, s.Drain(t.Context(), got.deliver)); len(got.names) != 2 {
			t.Errorf("delivered %q", got.names)
		}
	}
}

func TestSANEIsNotInstalled(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := quickSANE(t, Config{SANE: "any"}).Check(t.Context())
	wantError(t, err, nil, "sane-utils")
}

func TestValidateReportsEveryProblem(t *testing.T) {
	_, err := New(Config{
		Folder: "in", ESCL: "ftp://host", Options: []string{"batch=x", "no option"},
		DPI: 30, Mode: "sepia", Input: "drum", PageWidth: -1, PageLength: 5, Timeout: -1,
	})
	wantError(t, err, nil, "exactly one", "only to a sane", `"batch=x"`, `"no option"`, "escl:", "dpi:", "mode:", "input:", "page-width:", "page-length:", "timeout:")
	for _, c := range []Config{{Folder: "in"}, {SANE: "x", Mode: "Gray", Options: []string{"--ald=yes", "l=3", "swcrop"}}, {ESCL: "[::1]:8080", Input: "Feeder"}} {
		if _, err := New(c); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
