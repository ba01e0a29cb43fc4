package main

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/transport/broker"
)

// byRun sorts CSV events by scenario and run alone, so that any disorder within a run stays.
func byRun(csv string) []string {
	lines := strings.Split(csv, "\n")
	run := func(line string) string {
		scenario, rest, _ := strings.Cut(line, ",")
		return line[:min(len(line), len(scenario)+strings.IndexByte(rest, ',')+1)]
	}
	slices.SortStableFunc(lines, func(a, b string) int { return strings.Compare(run(a), run(b)) })
	return lines
}

func sameEvents(t *testing.T, got, dir, query string) {
	t.Helper()
	if a, b := byRun(got), byRun(execZealot(t, "query", dir, query, "--format", "csv")); !slices.Equal(a, b) || len(a) < 100 {
		t.Errorf("%d lines, which are not the %d of the table", len(a), len(b))
	}
}

func TestALateAndSlowTailGivesExactlyTheEvents(t *testing.T) {
	t.Parallel()
	url, root := startBroker(t), t.TempDir()
	dir, spec := filepath.Join(root, "faults"), testkit.Write(t.TempDir(), "spec.yaml", faultSpec)
	start(t, "sink", "--nats", url, "-o", root)
	runner := start(t, "runner", "--nats", url, "--workers", "2")
	submit := start(t, "submit", spec, "--nats", url, "--pace", "100", "--wait")
	testkit.Eventually(t, "a task is done", func() bool { return len(testkit.Glob(dir, "runs/*/*")) > 0 })

	tail := prepare(t, "zealot", "tail", dir, "--nats", url, "--from-start", "--format", "csv")
	reader, writer := io.Pipe()
	tail.Stdout = writer
	go func() { _ = writer.CloseWithError(tail.start().wait()) }()
	lines := bufio.NewReader(reader)
	first := testkit.Must(lines.ReadString('\n'))
	runner.signal(syscall.SIGKILL) // while the tail is stuck on its pipe
	start(t, "runner", "--nats", url)
	testkit.Eventually(t, "more tasks are done", func() bool { return len(testkit.Glob(dir, "runs/*/*")) > 4 })
	rest := testkit.Must(io.ReadAll(lines))
	submit.output()
	sameEvents(t, first+string(rest), dir, "events")
}

func TestViewersMayStartFirstAndAFrozenOneChangesNothing(t *testing.T) {
	t.Parallel()
	want, spec := simulate(t, twoScenarios)
	dir := filepath.Join(t.TempDir(), "out")
	tail := start(t, "tail", dir, "--scenario", "main", "--run", "3", "--format", "csv").says("Waiting")
	watch := start(t, "watch", dir, "--format", "json").says("Waiting")
	frozen := start(t, "tail", dir, "--format", "csv").says("Waiting")
	run := start(t, "run", spec, "-o", dir, "--pace", "60", "--format", "json")
	testkit.Eventually(t, "events come", func() bool { return frozen.stdout.String() != "" })
	frozen.signal(syscall.SIGSTOP)
	for i, stored := range testkit.ParseRows(t, run.output()) {
		delete(stored, "until") // in which the scenarios differ, and which is no result
		for name := range stored {
			testkit.Near(t, name, testkit.ParseRows(t, watch.output())[i].Number(name), stored.Number(name), 1e-9)
		}
	}
	testkit.SameFiles(t, dir, want)
	sameEvents(t, tail.output(), dir, "from events where scenario = 'main' and run = 3")
	frozen.signal(syscall.SIGCONT)
	sameEvents(t, frozen.output(), dir, "events")
	start(t, "tail", dir, "--scenario", "mian").fails(2, `did you mean "main"`)
}

func TestTheFoldersTokenAloneOpensAPrivateBrokersLiveFrames(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	start(t, "run", "starter", "-o", dir, "--pace", "0.5")
	var client broker.Client
	testkit.Eventually(t, "the address is there", func() (ok bool) { client, ok = broker.Find(dir); return ok })
	for _, token := range []string{"", "wrong", client.Token + "x"} {
		if _, err := nats.Connect(client.URL, nats.Token(token)); !errors.Is(err, nats.ErrAuthorization) {
			t.Errorf("the token %q gives %v", token, err)
		}
	}
	nc := testkit.Must(client.Connect())
	defer nc.Close()
	if m := testkit.Must(testkit.Must(nc.SubscribeSync("zealot.starter.live.events.>")).NextMsg(testkit.Patience)); m.Header.Get("Zealot-Scenario") != "default" {
		t.Errorf("the frame has the headers %v", m.Header)
	}
}

func TestATailSaysThatItsRunHasDied(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "out")
	tail := start(t, "tail", dir).says("Waiting")
	run := start(t, "run", "echo-chamber", "-o", dir, "--pace", "0.1")
	testkit.Eventually(t, "events come", func() bool { return tail.stdout.String() != "" })
	run.signal(syscall.SIGKILL)
	tail.fails(1, "unfinished")
}

func TestRetainedFramesAndReplaysReachATail(t *testing.T) {
	t.Parallel()
	url := startBroker(t)
	dir, _ := simulate(t, twoScenarios, "--nats", url, "--retain")
	sameEvents(t, execZealot(t, "tail", "study", "--nats", url, "--from-start", "--format", "csv"), dir, "events")
	start(t, "replay", dir, "--nats", url).fails(2, "would mix")
	execZealot(t, "cancel", "study", "--nats", url)

	watch := start(t, "watch", "study", "--nats", url, "--format", "json").says("Waiting")
	tail := start(t, "tail", "study", "--nats", url, "--format", "csv").says("Waiting")
	execZealot(t, "replay", dir, "--nats", url, "--run", "2", "--pace", "100")
	sameEvents(t, tail.output(), dir, "from events where run = 2")
	want := rowsOf(t, "query", dir, "from run_means where run = 2")[1].Number("mean_n1")
	testkit.Near(t, "the watched mean", testkit.ParseRows(t, watch.output())[1].Number("mean_n1"), want, 1e-9)
	if n := streams(url); n != 0 {
		t.Errorf("%d streams are left", n)
	}
}

func TestListenOpensTheEmbeddedBrokerAndRetainWaitsForItsConsumers(t *testing.T) {
	t.Parallel()
	address, dir := freeAddress(), filepath.Join(t.TempDir(), "out")
	run := start(t, "run", testkit.Write(t.TempDir(), "study.yaml", twoScenarios), "-o", dir, "--listen", address, "--retain", "--pace", "50").says("Running")
	nc := testkit.Must(nats.Connect(address))
	run.says("stays until its consumers")
	got := execZealot(t, "tail", "study", "--nats", address, "--from-start", "--format", "csv")
	nc.Close()
	run.output()
	sameEvents(t, got, dir, "events")
}

func TestTailTakesTheNameOfASweptScenarioFromABrokerAlone(t *testing.T) {
	t.Parallel()
	url := startBroker(t)
	tail := start(t, "tail", "study", "--nats", url, "--scenario", "main", "--format", "csv").says("Waiting")
	dir, _ := simulate(t, twoScenarios+"sweep: {runs: [2, 3]}", "--nats", url)
	sameEvents(t, tail.output(), dir, "from events where scenario like 'main%'")
}

func TestAReplayToABrokerThatDiesFails(t *testing.T) {
	t.Parallel()
	dir, _ := simulate(t, twoScenarios)
	address := freeAddress()
	server := start(t, "broker", "--listen", address, "--store", t.TempDir()).says("listening")
	nc := testkit.Must(nats.Connect(address))
	defer nc.Close()
	frames := testkit.Must(nc.SubscribeSync("zealot.study.live.events.>"))
	testkit.Check(t, nc.Flush())

	replay := start(t, "replay", dir, "--nats", address, "--pace", "20")
	testkit.Must(frames.NextMsg(testkit.Patience))
	server.signal(syscall.SIGKILL)
	replay.fails(1, "did not reach the broker")
}

func TestOnlyStandardOutputMayBreakQuietly(t *testing.T) {
	broken := os.NewSyscallError("write", syscall.EPIPE)
	for _, err := range []error{&net.OpError{Op: "write", Err: broken}, &fs.PathError{Op: "write", Path: "pipe", Err: syscall.EPIPE}} {
		if isClosedOutput(err) {
			t.Errorf("%v passes for a closed output", err)
		}
	}
}

func TestRewiringsReachATailAndReplayInTheirOrder(t *testing.T) {
	t.Parallel()
	const spec = "{runs: 3, until: 20, graph: {model: erdos_renyi, n: 200, p: 0.02}, rewiring: {p: 0.5, to: same}}"
	url := startBroker(t)
	tail := func() *process {
		return start(t, "tail", "study", "--nats", url, "--table", "rewirings", "--format", "csv").says("Waiting")
	}
	live := tail()
	dir, _ := simulate(t, spec, "--nats", url, "--pace", "50")
	sameEvents(t, live.output(), dir, "rewirings")
	replayed := tail()
	execZealot(t, "replay", dir, "--nats", url)
	sameEvents(t, replayed.output(), dir, "rewirings")

	const stretch = " where run = 1 and t between 2 and 9"
	want := rowsOf(t, "query", dir, "select 'rewiring' as kind, seq, t, node, added from rewirings"+stretch+
		" union all select 'event', seq, t, node, null from events"+stretch+" order by seq, kind desc, t")
	got := rowsOf(t, "replay", dir, "--run", "1", "--from", "2", "--to", "9", "--rewirings")
	same := func(a, b testkit.Row) bool {
		return a["kind"] == b["kind"] && a["t"] == b["t"] && a["node"] == b["node"] && a["added"] == b["added"]
	}
	if !slices.EqualFunc(got, want, same) || len(got) < 100 {
		t.Errorf("%d changes are printed, which are not the %d of the tables", len(got), len(want))
	}
	if header, _, _ := strings.Cut(execZealot(t, "replay", dir, "--format", "csv"), "\n"); !strings.HasSuffix(header, "n1,name,source_name") {
		t.Errorf("without the flag, the columns are %s", header)
	}
}

func TestWatchTakesAReplayOfOneRunAsItIs(t *testing.T) {
	t.Parallel()
	dir, _ := simulate(t, "{name: few, runs: 3, graph: {model: complete, n: 9}, noise: 0.5}")
	url := startBroker(t)
	watch := start(t, "watch", "few", "--nats", url, "--format", "json").says("Waiting")
	execZealot(t, "replay", dir, "--nats", url, "--run", "2")

	want := rowsOf(t, "query", dir, "run_means")[2].Number("mean_n1")
	testkit.Near(t, "the mean", testkit.ParseRows(t, watch.output())[0].Number("mean_n1"), want, 1e-9)
}
