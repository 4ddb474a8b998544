package systemtest

import (
	"context"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/eegbench/eegbench/internal/daemon/server"
	"github.com/eegbench/eegbench/internal/needs"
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
		`(`+expression+`) ? 'none' : document.querySelector('.note.bad')?.textContent`, chromedp.WithPollingTimeout(patience)))
	if err != nil || failure != "none" {
		b.Fatalf("waiting for %s: %s %v", expression, failure, err)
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

	b.await(`document.querySelector('.prompt .item')`)
	items, err := chromedp.Run(b.ctx, chromedp.Evaluate[int](`document.querySelectorAll('.item').length`))
	must(t, err)
	for range items {
		b.click(`.item:not(:has(:checked)) [value="1"]`)
	}
	b.click(`.prompt button[type=submit]`)

	b.shows("Outside the limits of OIML R 89")
	b.shows(owner)
	b.await(`document.querySelectorAll('.cell.bad').length === 1 && document.querySelectorAll('.cell.good').length === 8`)
	b.click(`.cell.bad`)
	b.shows("Channel 3")
	b.await(`document.querySelector('dialog figure img')?.naturalWidth > 100`)
	b.click(`dialog .spread button`)

	b.click(`.card .spread button.primary`)
	b.click(`dialog button[type=submit]`)
	b.shows("SPECIMEN-")
	b.click(`nav a[href="#/devices"]`)
	b.shows("Unfit")
	b.click(`td a`)
	b.shows("Notice of unfitness")

	stop()
	b.shows("No contact with the daemon")
}
