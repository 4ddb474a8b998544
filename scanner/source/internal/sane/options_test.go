package sane

import (
	"strings"
	"testing"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
)

const longPaperListing = `  Standard:
    --source Flatbed|ADF Back|ADF Front|ADF Duplex [ADF Front]
        Selects the scan source.
    --mode Lineart|Halftone|Gray|Color [Lineart]
    --resolution 50..600dpi (in steps of 1) [600]
    --page-width 0..224.846mm (in steps of 0.0211639) [215.872]
    --page-height 0..5509mm (in steps of 0.0211639) [279.364]
    -x 0..215.872mm (in steps of 0.0211639) [215.872]
    -y 0..279.364mm (in steps of 0.0211639) [279.364]
    --ald[=(yes|no)] [no]`

func TestArguments(t *testing.T) {
	offered := parseOptions(strings.Split(longPaperListing, "\n"))
	for _, c := range []struct {
		settings feed.Settings
		extra    []string
		want     string
		feeder   bool
	}{
		{feed.Settings{DPI: 300, Length: 5000}, []string{"ald=yes"}, "--source=ADF Front --mode=Color --resolution=300 --page-height=5000 -y 5000 --ald=yes", true},
		{feed.Settings{DPI: 200, Grey: true, Input: feed.Flatbed, Width: 210}, nil, "--source=Flatbed --mode=Gray --resolution=200 --page-width=210 -x 210", false},
		{feed.Settings{DPI: 300}, []string{"l=2", "--source=ADF Back"}, "--source=ADF Back --mode=Color --resolution=300 -l 2", true},
	} {
		args, feeder, err := arguments(offered, c.settings, c.extra)
		if got := strings.Join(args, " "); got != c.want || feeder != c.feeder || err != nil {
			t.Errorf("got %q, feeder %t, %v; want %q", got, feeder, err, c.want)
		}
	}
	if _, _, err := arguments(map[string][]string{"source": {"Flatbed"}}, feed.Settings{Input: feed.Feeder}, nil); err == nil {
		t.Error("a feeder was found on a flatbed")
	}
}

func TestSmallRoundingIsAccepted(t *testing.T) {
	if err := checkRounding("scanimage: rounded value of br-y from 297 to 296.994\n"); err != nil {
		t.Error(err)
	}
}

func FuzzListing(f *testing.F) {
	f.Add(longPaperListing, "ald=yes")
	f.Fuzz(func(t *testing.T, listing, option string) {
		if CheckOption(option) != nil {
			return
		}
		args, _, err := arguments(parseOptions(strings.Split(listing, "\n")), feed.Settings{DPI: 300}, []string{option})
		if err == nil && (len(args) == 0 || args[0][0] != '-') {
			t.Errorf("the arguments are %q", args)
		}
		_ = checkRounding(listing)
	})
}
