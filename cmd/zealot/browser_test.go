package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/zealot-sim/zealot/internal/testkit"
)

type browser struct {
	t      *testing.T
	ctx    context.Context
	errors buffer
}

func openBrowser(t *testing.T, path string) *browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.Background(), testkit.Patience)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	b := &browser{t: t, ctx: ctx}
	testkit.Check(t, chromedp.Do(ctx, chromedp.EmulateViewport(1280, 760)))
	messages := chromedp.Console(ctx)
	go func() {
		for message, err := range messages {
			if err == nil {
				_, _ = fmt.Fprintln(&b.errors, message)
			}
		}
	}()
	return b
}

func (b *browser) text(expression string) string {
	b.t.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](`{ const $ = (id) => document.getElementById(id); String(`+expression+`) }`))
	if err != nil {
		b.t.Fatalf("%s: %v\nThe console shows: %s", expression, err, &b.errors)
	}
	return text
}

func (b *browser) await(condition string) {
	b.t.Helper()
	testkit.Eventually(b.t, condition, func() bool { return b.text(condition) == "true" })
}

// screenshot saves the page where ZEALOT_SCREENSHOTS names a folder.
func (b *browser) screenshot(name string) {
	if dir := os.Getenv("ZEALOT_SCREENSHOTS"); dir != "" {
		testkit.Write(dir, name+".png", string(testkit.Must(chromedp.Run(b.ctx, chromedp.FullScreenshot(100)))))
	}
}

func (b *browser) open(url string) { testkit.Check(b.t, chromedp.Do(b.ctx, chromedp.Navigate(url))) }

// enter sets a control as a reader would.
func (b *browser) enter(id, value string) {
	b.text(fmt.Sprintf(`($(%[1]q).value = %[2]q, ["input", "change"].map((kind) => $(%[1]q).dispatchEvent(new Event(kind))))`, id, value))
}

func (b *browser) awaitText(id, text string) {
	b.t.Helper()
	b.await(fmt.Sprintf(`$(%[1]q).checkVisibility() && $(%[1]q).textContent.includes(%[2]q)`, id, text))
}

// showsReplay waits for a moment, and checks the picture's opinions against the dataset's.
func (b *browser) showsReplay(dir, scenario, run, at string) {
	b.t.Helper()
	b.awaitText("clock", fmt.Sprintf("run %s · t = %s ·", run, at))
	want := fmt.Sprint(testkit.Column(rowsOf(b.t, "replay", dir, "--scenario", scenario, "--run", run, "--at", at), "opinion"))
	if got := "[" + strings.ReplaceAll(b.text(`$("network").dataset.opinions`), ",", " ") + "]"; got != want {
		b.t.Errorf("at %s the page shows %s, and replay %s", at, got, want)
	}
}

// showsMean waits until the experiment is finished with the mean of its dataset's first scenario.
func (b *browser) showsMean(dir string) {
	b.t.Helper()
	b.awaitText("figures", fmt.Sprintf("mean %.2f", rowsOf(b.t, "query", dir, "errors")[0].Number("mean_n1")))
	b.awaitText("status", "finished")
}

func (b *browser) hasQuietConsole() {
	b.t.Helper()
	if logged := b.errors.String(); logged != "" {
		b.t.Errorf("the console shows:\n%s", logged)
	}
}
