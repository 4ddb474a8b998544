package escl

import (
	"strings"
	"testing"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
)

func TestTheAddressAlwaysNamesItsPort(t *testing.T) {
	for address, want := range map[string]string{
		"scanner.example":           "http://scanner.example:80/eSCL",
		"https://[::1]/":            "https://[::1]:443/eSCL",
		"127.0.0.1:8080/scan/eSCL/": "http://127.0.0.1:8080/scan/eSCL",
	} {
		if d, err := New(address, feed.Settings{}); err != nil || d.root.String() != want {
			t.Errorf("%s gives %v, %v", address, d, err)
		}
	}
}

func FuzzReplies(f *testing.F) {
	f.Add("<ScannerCapabilities><Platen><PlatenInputCaps><MaxWidth>9</MaxWidth><MaxHeight>9</MaxHeight></PlatenInputCaps></Platen></ScannerCapabilities>")
	f.Add("http://[::1/eSCL/ScanJobs/a%20b")
	d, err := New("127.0.0.1", feed.Settings{DPI: 300})
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, reply string) {
		if path, ok := d.jobPath(reply); ok && path[0] != '/' {
			t.Errorf("the job's path is %q", path)
		}
		var c capabilities
		if decode(strings.NewReader(reply), &c) == nil && c.Flatbed != nil {
			if ticket, err := c.Flatbed.ticket("Platen", d.settings); (err == nil) != (len(ticket) > 0) {
				t.Errorf("ticket %q with error %v", ticket, err)
			}
		}
	})
}
