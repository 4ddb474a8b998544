package systemtest

import (
	"context"
	"errors"
	"os"
	"regexp"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/daemon/server"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/internal/virtual"
)

// browser is a headless Chromium that can look up no name.
type browser struct {
	*testing.T
	ctx context.Context
}

func newBrowser(t *testing.T) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(needs.Tool(t, "chromium")),
		chromedp.DisableGPU, chromedp.WSURLReadTimeout(patience), chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return browser{t, ctx}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b, chromedp.Do(b.ctx, steps...))
}

// await waits until an expression is true. A failure on the page ends the wait.
func (b browser) await(expression string) {
	b.Helper()
	failure, err := chromedp.Run(b.ctx, chromedp.Poll[string](
		`(`+expression+`) ? 'none' : document.querySelector('.note.bad')?.textContent`, chromedp.WithPollingTimeout(patience/4)))
	if err != nil || failure != "none" {
		page, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string](`document.body.innerText`))
		b.Fatalf("waiting for %s: %v\n%s", expression, err, page)
	}
}

func (b browser) shows(text string) {
	b.Helper()
	b.await("document.body.innerText.includes(`" + text + "`)")
}

func (b browser) click(selector string) {
	b.Helper()
	b.await("document.querySelector(`" + selector + "`)")
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// enter types into fields, which come as names and values in turn.
func (b browser) enter(pairs ...string) {
	b.Helper()
	for i := 0; i < len(pairs); i += 2 {
		b.do(chromedp.SendKeys(chromedp.CSS("[name="+pairs[i]+"]"), pairs[i+1]))
	}
}

// answerAll gives each item of the next checklist one answer: "1" is yes.
func (b browser) answerAll(value string) {
	b.await(`document.querySelector('.prompt .item')`)
	items, err := chromedp.Run(b.ctx, chromedp.Evaluate[int](`document.querySelectorAll('.item').length`))
	must(b, err)
	for range items {
		b.click(`.item:not(:has(:checked)) [value="` + value + `"]`)
	}
	b.click(`.prompt button[type=submit]`)
}

func TestConsole(t *testing.T) {
	b := newBrowser(t)
	faults, err := virtual.ParseFaults([]string{"overshoot=14@3"})
	must(t, err)
	url, stop := serveInProcess(t, func(ctx context.Context, o server.Options) error {
		return server.Demo(ctx, o, virtual.Options{Seed: 1, Faults: faults}, 0)
	})

	b.do(chromedp.Navigate(url))
	b.click(`a.primary[href="#/new"]`)
	b.shows("Time on the bench")
	const owner = "<b>Bệnh viện</b>"
	b.do(chromedp.SendKeys(chromedp.CSS(`[name=only]`), "5.1, 5.3.7\t"), chromedp.SetValue(chromedp.CSS(`[name=owner]`), owner))
	b.shows("Clauses (2)")
	b.click(`button[type=submit]`)

	b.answerAll("1")

	b.shows("Outside the limits of OIML R 89")
	b.shows(owner)
	b.await(`document.querySelectorAll('.cell.bad').length === 1 && document.querySelectorAll('.cell.good').length === 8`)
	b.click(`.cell.bad`)
	b.shows("Channel 3")
	b.await(`document.querySelector('dialog figure img')?.naturalWidth > 100`)
	b.click(`dialog .spread button`)
	b.shows("only chosen clauses were run")

	stop()
	b.shows("No contact with the daemon")

	// A failed inspection ends this method's verification, and earns a notice.
	url, _ = serveInProcess(t, func(ctx context.Context, o server.Options) error {
		return server.Demo(ctx, o, virtual.Options{Standard: "encephalan"}, 0)
	})
	b.do(chromedp.Navigate(url + "/#/new"))
	b.shows("Time on the bench")
	b.do(chromedp.SetValue(chromedp.CSS(`[name=standard]`), "encephalan"))
	b.click(`button[type=submit]`)
	b.answerAll("0")
	b.click(`.card .spread button.primary`)
	b.click(`dialog button[type=submit]`)
	b.shows("SPECIMEN-")
	b.click(`nav a[href="#/devices"]`)
	b.shows("Unfit")
	b.click(`td a`)
	b.shows("Notice of unfitness")
}

func TestConsoleSignInUploadAndRuler(t *testing.T) {
	b := newBrowser(t)
	simulated := startBench(t, virtual.Options{DeadPens: []int{3}})
	// The daemon watches a folder in which the simulator puts nothing.
	text, err := os.ReadFile(simulated.BenchFile)
	must(t, err)
	must(t, os.WriteFile(simulated.BenchFile, regexp.MustCompile(`folder: \S+`).ReplaceAll(text, []byte("folder: "+t.TempDir())), 0o644))
	url, _ := serveInProcess(t, serving(simulated))
	u := newUser(t, simulated.BenchFile)
	db, err := store.Open(t.Context(), u.Settings.Data)
	must(t, err)
	chief, err := access.NewUser("chief", store.Supervisor, "a long password")
	must(t, errors.Join(err, db.PutUser(t.Context(), chief, store.Entry{}), db.Close()))

	b.do(chromedp.Navigate(url + "/#/runs/" + u.submit("5.3.7")))
	b.enter("name", "chief", "password", "a long password")
	b.click(`button[type=submit]`)
	b.do(chromedp.WaitVisible(chromedp.CSS(`.drop`)))
	pages, err := job.ScanFiles([]string{simulated.Scans})
	must(t, err)
	b.do(chromedp.SetUploadFiles(chromedp.CSS(`.drop input`), pages))

	b.click(`.cell.warn`)
	b.click(`dialog td:last-child .link`)
	b.enter("readings", "4 4,5 4", "uncertainty", "1", "reason", "faint ink")
	b.click(`dialog button[type=submit]`)
	b.shows("Every reading is within the limits")
	b.click(`nav a[href="#/audit"]`)
	b.shows("faint ink")
}
