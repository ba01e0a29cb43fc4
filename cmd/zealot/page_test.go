package main

import (
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/zealot-sim/zealot/internal/testkit"
)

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

	b.open("http://" + address)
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
		b.enter("run", "7")
		b.enter("typed", at)
		b.showsReplay(dir, "small", "7", at)
	}
	b.text(`$("play").click()`)
	b.await(`$("network").dataset.t > 90`)
	b.screenshot("wide")
	b.enter("scenario", "a&b")
	b.await(`$("legend").textContent.includes("of 20,000 nodes") && $("network").dataset.t == 20`)
	testkit.Check(t, chromedp.Do(b.ctx, chromedp.EmulateViewport(390, 800)))
	b.await(`document.documentElement.scrollWidth <= 390 && $("network").width < 390`)
	b.screenshot("narrow")
	b.hasQuietConsole()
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

	b.open("http://" + address)
	b.await(`$("curve").dataset.points > 0 && $("network").dataset.run == 0`)
	b.screenshot("consensus")
	if window := b.text(`$("window").textContent`); window != "after the runs have ended" || b.errors.String() != "" {
		t.Errorf("the window is %q, and the console has %q", window, b.errors.String())
	}
}

func TestThePageFollowsAResumedRunAndAReplacedDataset(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, testkit.Program(t, "chromium"))
	dir, address := filepath.Join(t.TempDir(), "out"), freeAddress()
	watch := start(t, "watch", dir, "--web", address).says("Waiting")
	b.open("http://" + address)
	b.awaitText("status", "Waiting for")

	run := start(t, "run", "echo-chamber", "-o", dir, "--pace", "20").says("watch " + dir + " --web")
	b.awaitText("figures", "mean so far")
	run.signal(syscall.SIGKILL)
	b.awaitText("problem", "unfinished")
	run = start(t, "run", "echo-chamber", "-o", dir, "--pace", "60")
	b.awaitText("status", "a second")
	run.output()
	b.showsMean(dir)
	b.showsReplay(dir, "default", "0", "200")

	testkit.Check(t, os.RemoveAll(dir))
	other := testkit.Write(t.TempDir(), "other.yaml", "{runs: 3, until: 9, graph: {model: lattice, rows: 9, columns: 14}, zealots: [{opinion: 1, count: 4}]}")
	execZealot(t, "run", other, "-o", dir)
	b.awaitText("title", "other")
	b.showsMean(dir)
	b.enter("typed", "4.5")
	b.showsReplay(dir, "default", "0", "4.5")
	b.screenshot("lattice")

	watch.signal(syscall.SIGKILL)
	b.awaitText("problem", "No answer")
	third, _ := simulate(t, "{name: third, runs: 2, until: 30, opinions: 3, graph: {model: erdos_renyi, n: 300, p: 0.014, connected: false}, "+
		"rewiring: {p: 0.7, to: same}, zealots: [{opinion: 0, count: 20, stubbornness: 0.2}]}")
	start(t, "watch", third, "--web", address)
	b.awaitText("title", "third")
	b.enter("typed", "30")
	b.showsReplay(third, "default", "0", "30")
	b.awaitText("legend", "swayed")
	b.await(`$("network").dataset.moving == "false"`)
	b.screenshot("rewired")
}

func TestALinkToAMomentAndFindingAPerson(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, testkit.Program(t, "chromium"))
	dir, address := filepath.Join(t.TempDir(), "out"), freeAddress()
	execZealot(t, "run", filepath.Join(testkit.Root(), "examples", "village", "study.yaml"), "-o", dir, "--set", "runs=500", "--set", "scenarios=[{name: a}, {name: b&c}]")
	start(t, "watch", dir, "--web", address).says("Watching")

	b.open("http://" + address + "/#scenario=b%26c&run=7&t=50.049&speed=3")
	b.showsReplay(dir, "b&c", "7", "50.049")
	b.enter("run", "999")
	b.awaitText("problem", "no run 999; its runs are 0 to 499")
	b.enter("run", "12")
	b.enter("typed", "3.25")
	b.await(`location.hash == "#scenario=b%26c&run=12&t=3.25&speed=3"`)
	testkit.Check(t, chromedp.Do(b.ctx, chromedp.Reload()))
	b.showsReplay(dir, "b&c", "12", "3.25")

	people := rowsOf(t, "query", dir, "select name, attributes ->> 'camp' as camp from nodes where node in (40, 41) order by node")
	b.enter("find", strings.ToUpper(people[0]["name"].(string)))
	b.text(`$("search").requestSubmit()`)
	b.awaitText("person", fmt.Sprint(people[0]["name"], " · "))
	b.awaitText("person", fmt.Sprint("camp: ", people[0]["camp"]))
	b.text(`$("network").dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}))`)
	b.awaitText("person", fmt.Sprint(people[1]["name"], " · "))
	b.screenshot("person")

	// A paused page asks for the status once a second, and draws nothing.
	b.await(`$("network").dataset.moving == "false" && $("curve").dataset.course > 0 && $("status").textContent.includes("finished")`)
	const asked = `performance.getEntriesByType("resource").length`
	b.text(`performance.clearResourceTimings()`)
	b.await(asked + " > 1")
	frames := b.text(`$("network").dataset.frames`)
	b.await(asked + " > 3")
	if now := b.text(`$("network").dataset.frames`); now != frames {
		t.Errorf("a paused page goes from %s frames to %s", frames, now)
	}
	b.hasQuietConsole()

	damaged := testkit.Glob(dir, "events/scenario=a/*")[0]
	testkit.Write(filepath.Dir(damaged), filepath.Base(damaged), "no Parquet")
	b.open("http://" + address + "/#scenario=a&run=0&t=1")
	b.awaitText("problem", "parquet is missing or damaged")
}

func TestWatchingThroughASharedBroker(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, testkit.Program(t, "chromium"))
	url, address := startBroker(t), freeAddress()
	start(t, "watch", "study", "--nats", url, "--web", address).says("Waiting for study")
	b.open("http://" + address)

	const spec = "{runs: 4, until: 40, graph: {model: complete, n: 30}, noise: 0.1, record: {events: 0}, scenarios: [{name: first}, {name: second}]}"
	for _, seed := range []string{"seed=1", "seed=2"} { // the page goes on to the next experiment of the name
		file, dir := testkit.Write(t.TempDir(), "study.yaml", spec), filepath.Join(t.TempDir(), "out")
		run := start(t, "run", file, "-o", dir, "--nats", url, "--set", seed, "--pace", "15", "--workers", "1")
		b.await(`$("scenario").value == "second" && $("player").hidden && $("network").dataset.t > 0`)
		run.output()
		b.enter("scenario", "first")
		b.showsMean(dir)
		b.enter("run", "3")
		b.enter("typed", "12.5")
		b.showsReplay(dir, "first", "3", "12.5")
		b.await(`location.hash.includes("t=12.5")`)
		b.text(`history.replaceState(null, "", "/")`)
	}
}

func TestTwoTabsKeepTheirOwnPlaces(t *testing.T) {
	t.Parallel()
	dir, _ := simulate(t, "{runs: 2, until: 50, noise: 0.5, graph: {model: complete, n: 9}}")
	address := freeAddress()
	start(t, "watch", dir, "--web", address).says("Watching")
	flashes := func(tab, at string) int {
		_, body := get(fmt.Sprintf("http://%s/api/state?run=1&t=%s&tab=%s", address, at, tab), "")
		return strings.Count(body, `"seq"`)
	}
	if flashes("a", "40") == 0 || flashes("b", "5") == 0 || flashes("a", "40") > 0 {
		t.Error("one tab has made the other play its run again")
	}
}

func TestTheReportOnANarrowScreen(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, testkit.Program(t, "chromium"))
	dir := filepath.Join(t.TempDir(), "out")
	execZealot(t, "run", "starter", "-o", dir, "--set", "runs=20", "--set", "sweep={zealots.0.count: [5, 10], zealots.1.count: [5, 10]}")
	testkit.Check(t, chromedp.Do(b.ctx, chromedp.EmulateViewport(390, 800)))
	b.open("file://" + strings.TrimSpace(execZealot(t, "report", dir)))
	b.await(`document.documentElement.scrollWidth <= 390 && document.images.length > 0 &&
		[...document.images].every((image) => image.complete && image.width >= image.naturalWidth)`)
	b.screenshot("report")
}

// A browser calls the observers of a size in the order in which they were made, just before it paints. So this test's sees what is painted.
func TestNoPictureIsEverPaintedStretched(t *testing.T) {
	t.Parallel()
	dir, _ := simulate(t, "runs: 1\nuntil: 5\ngraph: {model: lattice, rows: 20, columns: 20}")
	address := freeAddress()
	start(t, "watch", dir, "--web", address).says("Watching")
	b := openBrowser(t, testkit.Program(t, "chromium"))
	b.open("http://" + address)
	b.await(`$("curve").dataset.course > 0`)

	b.text(`(() => {
		const canvases = [...document.querySelectorAll("canvas")];
		window.fits = [];
		const observer = new ResizeObserver(() => fits.push(canvases.every((c) => c.width === c.clientWidth && c.height === c.clientHeight)));
		canvases.forEach((c) => observer.observe(c));
	})()`)
	b.await(`fits.length > 0`)
	for _, resize := range []string{`document.querySelector("main").style.height = "900px"`, `$("figures").style.height = "80px"`} {
		b.text(`(fits.length = 0, ` + resize + `)`)
		b.await(`fits.length > 0`)
		if b.text(`fits.includes(false)`) == "true" {
			t.Errorf("a picture does not fit its box after %s", resize)
		}
	}
	b.hasQuietConsole()
}

func TestThePageOfContinuousOpinions(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, testkit.Program(t, "chromium"))
	dir, address := filepath.Join(t.TempDir(), "out"), freeAddress()
	spec := testkit.Write(t.TempDir(), "study.yaml", `{runs: 4, until: 20, opinions: continuous, range: [-1, 1], epsilon: 0.6, record: {events: 1},
  graph: {model: barabasi_albert, n: 60, m: 2}, zealots: [{opinion: 0.5, nodes: [3]}]}`)
	watch := start(t, "watch", dir, "--web", address).says("Waiting")
	b.open("http://" + address + "/#person=3")
	run := start(t, "run", spec, "-o", dir, "--pace", "10")
	watch.says("Watching")
	b.await(`$("curve").dataset.course > 0`)
	run.output()

	b.awaitText("window", fmt.Sprintf("variance %#.3g", rowsOf(t, "query", dir, "outcome")[0].Number("variance")))
	b.awaitText("legend", "opinion -1")
	b.awaitText("person", "a zealot of an opinion of about 0.5")
	for _, number := range []string{"0", "2"} { // one that is kept, and one that is not
		b.enter("run", number)
		b.enter("typed", "7.5")
		b.awaitText("clock", "run "+number+" · t = 7.5 · mean")
		var want []string
		for _, opinion := range testkit.Column(rowsOf(t, "replay", dir, "--run", number, "--at", "7.5"), "opinion") {
			want = append(want, fmt.Sprint(math.Round(50*(opinion+1))))
		}
		if got := b.text(`$("network").dataset.opinions`); got != strings.Join(want, ",") {
			t.Errorf("the page shows %s, and replay %s", got, want)
		}
	}
	b.await(`$("curve").dataset.course == 401 && !document.body.innerText.includes("N1")`)
	b.screenshot("continuous")
	b.hasQuietConsole()
}

func TestThePlayerShowsTheContactsOfTheMoment(t *testing.T) {
	t.Parallel()
	b := openBrowser(t, testkit.Program(t, "chromium"))
	dir, _ := simulate(t, `{runs: 2, graph: {file: "preset:office.csv"}, contacts: {unit: day, duration: hour}, activity: 24}`)
	address := freeAddress()
	start(t, "watch", dir, "--web", address).says("Watching")
	b.open("http://" + address + "/#run=1&t=0")
	b.awaitText("clock", "run 1")

	for _, at := range []string{"4.2", "5.5", "2.11"} { // a Friday, the weekend, and back again
		b.enter("typed", at)
		b.awaitText("clock", "t = "+at)
		query := `select count(distinct (source, target)) as pairs from contacts where t <= ` + at + ` and "end" > ` + at
		b.await(fmt.Sprint(`$("network").dataset.contacts == `, rowsOf(t, "query", dir, query)[0]["pairs"]))
	}
	b.awaitText("legend", "The dark edges are there now")
	b.await(`$("network").dataset.contacts > 0 && $("speed").value == 1`)
	b.screenshot("contacts")
	b.hasQuietConsole()
}
