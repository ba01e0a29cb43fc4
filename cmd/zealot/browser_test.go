package main

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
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
	return testkit.Must(chromedp.Run(b.ctx, chromedp.Evaluate[string](`{ const $ = (id) => document.getElementById(id); String(`+expression+`) }`)))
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

func TestThePageInChromium(t *testing.T) {
	t.Parallel()
	const title = "<img src=x onerror=alert(1)> & co"
	b := openBrowser(t, testkit.Program(t, "chromium"))
	dir, address := filepath.Join(t.TempDir(), "out"), freeAddress()
	watch := start(t, "watch", dir, "--web", address).says("Waiting")
	run := start(t, "run", "echo-chamber", "-o", dir, "--pace", "10", "--set", "title="+title, "--set",
		"scenarios=[{name: small}, {name: a&b, runs: 2, until: 20, window: [10, 20], graph: {model: barabasi_albert, n: 20000, m: 2}, interventions: [{at: 5, count: 9, mode: add}]}]")
	watch.says("Watching")
	if status, _ := get("http://"+address+"/api/experiment", "rebound.example"); status != http.StatusForbidden {
		t.Errorf("a foreign Host gets the status %d", status)
	}
	response, err := http.Post("http://"+address+"/api/experiment", "", nil)
	testkit.Check(t, err)
	if _ = response.Body.Close(); response.StatusCode != http.StatusMethodNotAllowed {
		t.Errorf("a POST gets the status %d", response.StatusCode)
	}

	testkit.Check(t, chromedp.Do(b.ctx, chromedp.Navigate("http://"+address)))
	b.await(`$("curve").dataset.points > 0`)
	b.await(`$("curve").dataset.points > ` + b.text(`$("curve").dataset.points`) + ` && $("player").hidden`)
	if got := b.text(`$("title").textContent + document.images.length`); got != title+"0" {
		t.Errorf("the title is %q", got)
	}
	b.await(`$("curve").dataset.points > 300`)
	b.screenshot("live")
	run.output()

	b.await(`!$("player").hidden && $("status").textContent.includes("finished")`)
	for _, at := range []string{"150.5", "12", "80"} { // backwards too
		b.text(`($("run").value = 7, $("time").value = ` + at + `)`)
		b.await(`$("network").dataset.run == 7 && $("network").dataset.t == ` + at)
		want := fmt.Sprint(testkit.Column(rowsOf(t, "replay", dir, "--scenario", "small", "--run", "7", "--at", at), "opinion"))
		if got := "[" + strings.ReplaceAll(b.text(`$("network").dataset.opinions`), ",", " ") + "]"; got != want {
			t.Errorf("at %s the player shows %s, and replay %s", at, got, want)
		}
	}
	b.text(`$("play").click()`)
	b.await(`$("network").dataset.t > 90`)
	b.screenshot("wide")
	b.text(`$("scenario").selectedIndex = 1`)
	b.await(`$("legend").textContent.includes("500 of 20,000 nodes") && $("network").dataset.t == 20`)
	testkit.Check(t, chromedp.Do(b.ctx, chromedp.EmulateViewport(390, 800)))
	b.await(`document.documentElement.scrollWidth <= 390 && $("network").width < 390`)
	b.screenshot("narrow")
	if logged := b.errors.String(); logged != "" {
		t.Errorf("the console shows:\n%s", logged)
	}
	b.text(`setTimeout(() => { throw new Error("probe") })`)
	testkit.Eventually(t, "the console is being read", func() bool { return b.errors.String() != "" })
}

func TestThePageOfRunsToConsensus(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, testkit.Program(t, "chromium"))
	dir, address := filepath.Join(t.TempDir(), "out"), freeAddress()
	spec := testkit.Write(t.TempDir(), "study.yaml",
		"{runs: 20, until: consensus, graph: {model: barabasi_albert, n: 60, m: 2, redraw: true}, record: {events: 1, every: 1}}")
	execZealot(t, "run", spec, "-o", dir)
	start(t, "watch", dir, "--web", address).says("Watching")

	testkit.Check(t, chromedp.Do(b.ctx, chromedp.Navigate("http://"+address)))
	b.await(`$("curve").dataset.points > 0 && $("network").dataset.run == 0`)
	b.screenshot("consensus")
	if window := b.text(`$("window").textContent`); window != "after the runs have ended" || b.errors.String() != "" {
		t.Errorf("the window is %q, and the console has %q", window, b.errors.String())
	}
}
