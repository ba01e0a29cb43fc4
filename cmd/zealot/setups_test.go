package main

import (
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/link"
)

// These tests use stock servers that are set up as other people set them up.

// setup is a server, with the files of a small study and of its undisturbed run.
type setup struct {
	t                 *testing.T
	url, config, root string
	store             string
	server            *process
	spec, want        string
}

const smallStudy = "{name: small, runs: 20, graph: {model: complete, n: 100}, zealots: [{opinion: 0, count: 20}, {opinion: 1, count: 40}]}"

// newSetup starts a server, whose settings may name its store as STORE.
func newSetup(t *testing.T, settings string) *setup {
	t.Parallel()
	s := &setup{t: t, url: freeAddress(), config: filepath.Join(t.TempDir(), "nats.conf"), root: t.TempDir(), store: t.TempDir()}
	s.want, s.spec = simulate(t, smallStudy)
	s.configure(settings)
	s.server = prepare(t, stockServer(), "-c", s.config).start().says("Server is ready")
	return s
}

func (s *setup) configure(settings string) {
	settings = strings.ReplaceAll(settings, "STORE", fmt.Sprintf("store_dir: %q", s.store))
	testkit.Write(filepath.Dir(s.config), "nats.conf", fmt.Sprintf("listen: %q\n%s", s.url, settings))
}

func (s *setup) command(args ...string) *process { return start(s.t, append(args, "--nats", s.url)...) }

func (s *setup) run(args ...string) *process {
	return s.command(append([]string{"run", s.spec, "-o", filepath.Join(s.t.TempDir(), "out")}, args...)...)
}

// daemon is a runner or a sink.
type daemon struct {
	*process
	healthz string
}

func (s *setup) prepareService(kind string, args ...string) daemon {
	metrics := freeAddress()
	if kind == "sink" {
		args = append(args, "-o", s.root)
	}
	args = append([]string{kind, "--nats", s.url, "--metrics", metrics}, args...)
	return daemon{prepare(s.t, "zealot", args...), "http://" + metrics + "/healthz"}
}

func (s *setup) service(kind string, args ...string) daemon {
	d := s.prepareService(kind, args...)
	d.start().says("connected")
	return d
}

// tells waits until the service has the text in its log and in /healthz, which has the status.
func (d daemon) tells(status int, text string) {
	d.t.Helper()
	d.says(text)
	testkit.Eventually(d.t, "/healthz says "+text, func() bool {
		got, body := get(d.healthz, "")
		return got == status && strings.Contains(body, text)
	})
}

// status waits until the experiment has the state and the text, and returns its row.
func (s *setup) status(name, state, text string, args ...string) (row testkit.Row) {
	s.t.Helper()
	testkit.Eventually(s.t, "the status says "+text, func() bool {
		row = rowsOf(s.t, append([]string{"status", name, "--nats", s.url}, args...)...)[0]
		return row["state"] == state && strings.Contains(fmt.Sprint(row["waiting_for"]), text)
	})
	return row
}

// works has the study done by services, which the arguments are given to as well.
func (s *setup) works(args ...string) {
	s.t.Helper()
	s.service("runner", args...)
	s.service("sink", args...)
	s.command(append([]string{"submit", s.spec, "--wait"}, args...)...).output()
	testkit.SameFiles(s.t, filepath.Join(s.root, "small"), s.want)
}

func TestADeadServerHoldsUpOnlyItsOwnExperiment(t *testing.T) {
	t.Parallel()
	want, spec := simulate(t, smallStudy)
	cluster := newSite(t, 3)
	s := &setup{t: t, url: cluster.url, root: t.TempDir(), spec: spec}
	s.command("submit", spec, "--set", "name=stuck").output()
	s.command("submit", spec, "--replicas", "3").output()
	holder := cluster.leader("ZEALOT_TASKS_stuck")
	cluster.brokers[holder].signal(syscall.SIGKILL)

	runner := s.service("runner")
	s.service("sink")
	testkit.Eventually(t, "the healthy experiment is finished", func() bool { return len(testkit.Glob(s.root, "small/manifest.json")) == 1 })
	testkit.SameFiles(t, filepath.Join(s.root, "small"), want)
	const cause = "the server that holds stuck does not answer"
	runner.tells(http.StatusOK, cause)
	if row := s.status("stuck", "waiting", cause); row["tasks_done"] != nil {
		t.Errorf("the status is %v", row)
	}
	s.command("cancel", "stuck").fails(1, cause)

	cluster.brokers[holder] = cluster.startBroker(holder)
	testkit.Eventually(t, "the other is finished too", func() bool { return len(testkit.Glob(s.root, "stuck/manifest.json")) == 1 })
}

// withUser has the user lab with these permissions, and admin with all.
func withUser(permissions string) string {
	return fmt.Sprintf("jetstream {STORE}\nno_auth_user: lab\n"+
		"authorization {users: [{user: lab, password: x, permissions: {%s}}, {user: admin, password: x}]}", permissions)
}

func (s *setup) admin() string { return "nats://admin:x@" + s.url }

func TestAUserWhoMayNotAcknowledge(t *testing.T) {
	s := newSetup(t, withUser(`publish: {deny: ["$JS.ACK.>"]}`))
	const cause = "allow it $JS.ACK.>"
	s.run("--set", "name=own").fails(1, cause)
	s.command("cancel", "own").output()

	runner := s.service("runner")
	s.service("sink")
	s.command("submit", s.spec, "--wait").fails(1, cause)
	runner.tells(http.StatusServiceUnavailable, cause)
	s.status("small", "waiting", cause)

	start(t, "runner", "--nats", s.admin())
	s.status("small", "finished", "")
	testkit.SameFiles(t, filepath.Join(s.root, "small"), s.want)
}

func TestAUserWhoMayNotStoreObjects(t *testing.T) {
	s := newSetup(t, withUser(`publish: {deny: ["$O.>"]}`))
	s.command("submit", s.spec).fails(1, "allow it $O.>")
	s.run().fails(1, "allow it $O.>")
	s.command("replay", s.want).fails(1, "allow it $O.>")
	start(t, "cancel", "small", "--nats", s.admin()).fails(2, "no experiment named")
}

func TestAUserWhoMayNotUseTheUsualInbox(t *testing.T) {
	s := newSetup(t, withUser(`subscribe: {deny: ["_INBOX.>"]}`))
	const cause = "--inbox-prefix"
	for _, p := range []*process{s.run(), s.command("submit", s.spec), s.command("status"), s.command("watch", "small")} {
		p.fails(1, cause)
	}
	s.command("status", "--inbox-prefix", "a.*").fails(2, "cannot be an inbox prefix")
	s.command("submit", s.spec, "--inbox-prefix", "_LAB").output()
	for _, kind := range []string{"runner", "sink"} {
		s.service(kind).tells(http.StatusServiceUnavailable, cause)
	}
	s.status("small", "waiting", cause, "--inbox-prefix", "_LAB")
	s.works("--inbox-prefix", "_LAB")
}

func TestAViewerOrAReplayThatIsDeniedItsSubjects(t *testing.T) {
	s := newSetup(t, withUser(`subscribe: {deny: ["zealot.>"]}, publish: {deny: ["zealot.*.live.>"]}`))
	s.command("tail", "small").fails(1, "subscribe to zealot.small.live")
	s.command("replay", s.want).fails(1, "publish on zealot.small.live")
}

func TestThePermissionsInTheManualAreEnough(t *testing.T) {
	manual := testkit.Read(filepath.Join(testkit.Root(), "docs", "cluster.md"))
	s := newSetup(t, withUser(regexp.MustCompile(`(?s)permissions: \{(.*?)\n\}`).FindStringSubmatch(manual)[1]))
	lines := new(strings.Builder) // an input so large that the broker paces its download
	for i := range 400_000 {
		fmt.Fprintf(lines, "person-number-%d person-number-%d\n", i, i+1)
	}
	graph := testkit.Write(t.TempDir(), "edges.txt", lines.String())
	s.works()
	s.command("submit", s.spec, "--wait", "--set", "name=large", "--set", "graph={file: "+graph+"}", "--set", "runs=1", "--set", "until=0.1").output()
	s.run("--retain").output()
	s.command("cancel", "small").output()
}

func withLimits(limits string) string {
	return fmt.Sprintf("jetstream {STORE}\nno_auth_user: lab\naccounts {lab {users: [{user: lab, password: x}], jetstream {%s}}}", limits)
}

func TestAQuotaThatRetainedFramesExhaust(t *testing.T) {
	for name, settings := range map[string]string{
		"account": withLimits("max_file: 8MB"),
		"server":  "jetstream {STORE, max_file_store: 8MB}",
		"stream":  withLimits("max_bytes_required: true"),
	} {
		t.Run(name, func(t *testing.T) {
			s := newSetup(t, settings)
			const cause = "no room for all the frames that --retain keeps"
			runner := s.service("runner")
			s.service("sink")
			s.command("submit", s.spec, "--set", "runs=700", "--retain", "--buffer", "32MiB", "--wait").fails(1, cause)
			runner.says(cause)
			s.status("small", "failed", cause)
			s.command("submit", s.spec, "--set", "runs=700", "--wait").output()
			execZealot(t, "verify", filepath.Join(s.root, "small"))
		})
	}
}

func bytesIn(dir string) (size int64) {
	_ = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error { // files come and go meanwhile
		if err == nil {
			if info, err := entry.Info(); err == nil {
				size += info.Size()
			}
		}
		return nil
	})
	return size
}

func TestAServerWithoutMemoryStorageKeepsItsDiskBounded(t *testing.T) {
	s := newSetup(t, "jetstream {STORE, max_memory_store: 0}")
	s.works()

	const buffer = 128 << 20
	long := testkit.Write(t.TempDir(), "long.yaml", "{runs: 2, graph: {model: complete, n: 20000}, until: 2500}") // 900 MB of frames
	submit := s.command("submit", long, "--buffer", fmt.Sprint(buffer), "--wait")
	var largest int64
	testkit.Eventually(t, "the long experiment is finished", func() bool {
		largest = max(largest, bytesIn(s.store))
		return len(testkit.Glob(s.root, "long/manifest.json")) == 1
	})
	submit.output()
	if largest < 1<<20 || largest > 3*buffer {
		t.Errorf("the store has held %d bytes, under a limit of %d", largest, buffer)
	}
}

func TestAnAccountThatRequiresSmallLimits(t *testing.T) {
	s := newSetup(t, withLimits("max_bytes_required: true, max_mem: 0, max_file: 200MB, disk_max_stream_bytes: 100MB"))
	s.command("submit", s.spec, "--buffer", "1GiB").fails(1, "a --buffer of 1.0 GiB")
	s.command("submit", s.spec, "--replicas", "3").fails(1, "--replicas 3 needs a cluster")
	s.works()
	s.run("--retain").output()
}

func TestALeafNodeWhoseHubHasADomain(t *testing.T) {
	for name, own := range map[string]string{"plain": "", "with JetStream": "jetstream {STORE, domain: leaf}"} {
		t.Run(name, func(t *testing.T) {
			port := freeAddress()
			leaf := newSetup(t, fmt.Sprintf("%s\nleafnodes {reconnect: 1, remotes: [{url: %q}]}", own, "nats://"+port))
			hub := &setup{t: t, url: freeAddress()}
			file := testkit.Write(t.TempDir(), "hub.conf",
				fmt.Sprintf("listen: %q\njetstream {store_dir: %q, domain: hub}\nleafnodes {listen: %q}", hub.url, t.TempDir(), port))
			prepare(t, stockServer(), "-c", file).start().says("Leafnode connection created")
			testkit.Eventually(t, "the leaf reaches the hub", func() bool { return leaf.command("status", "--js-domain", "hub").wait() == nil })

			runner := leaf.service("runner")
			hub.command("submit", leaf.spec).output()
			hub.status("small", "waiting", "--js-domain")
			runner.tells(http.StatusServiceUnavailable, "--js-domain")
			leaf.command("status", "--js-domain", "elsewhere").fails(1, "in the domain elsewhere")
			leaf.command("status", "--js-domain", "a.b").fails(2, "not the name of a JetStream domain")
			leaf.works("--js-domain", "hub")
			leaf.run("--js-domain", "hub").output()
		})
	}
}

func (s *setup) isRefusedByAll(cause string) {
	s.t.Helper()
	for _, p := range []*process{s.run(), s.command("submit", s.spec), s.command("status"), s.command("cancel", "small")} {
		p.fails(1, cause)
	}
	for _, kind := range []string{"runner", "sink"} {
		s.service(kind).tells(http.StatusServiceUnavailable, cause)
	}
}

func TestAServerWithoutJetStream(t *testing.T) {
	s := newSetup(t, "")
	s.isRefusedByAll("start the server with -js")
	s.command("watch", "small").fails(1, "start the server with -js")
}

func TestAServerThatIsTooOld(t *testing.T) {
	t.Parallel()
	old := testkit.Program(t, "nats-server-2.9")
	s := &setup{t: t, url: freeAddress(), root: t.TempDir(), spec: "starter"}
	prepare(t, old, "-a", "127.0.0.1", "-p", strings.TrimPrefix(s.url, "127.0.0.1:"), "-js", "-sd", t.TempDir()).start().says("Server is ready")
	s.isRefusedByAll("needs nats-server 2.10 or newer")
}

func TestServicesEndWhenTheServerClosesTheirConnectionForGood(t *testing.T) {
	s := newSetup(t, "jetstream {STORE}")
	ended := []*process{s.service("runner").process, s.service("sink").process}
	ended = append(ended, s.command("submit", s.spec, "--pace", "0.01", "--wait").says("Queued"))

	s.configure("jetstream {STORE}\nmax_control_line: 16")
	s.server.signal(syscall.SIGHUP)
	for _, p := range ended {
		p.fails(1, "the broker has closed the connection for good")
	}
}

func TestARunnerWhoseTemporaryFolderIsUnusable(t *testing.T) {
	s := newSetup(t, "jetstream {STORE}")
	temporary := filepath.Join(t.TempDir(), "absent")
	runner := s.prepareService("runner")
	runner.Env = append(runner.Env, "TMPDIR="+temporary)
	runner.start()
	s.service("sink")

	const cause = "set TMPDIR"
	submit := s.command("submit", s.spec, "--wait").says(cause)
	runner.tells(http.StatusServiceUnavailable, cause)
	s.status("small", "waiting", cause)

	testkit.Check(t, os.Mkdir(temporary, 0o700))
	submit.output()
	testkit.Eventually(t, "the runner is healthy", answers(runner.healthz, http.StatusOK))
}

func TestALongTaskThatFillsEveryWorker(t *testing.T) {
	s := newSetup(t, "jetstream {STORE}")
	runner := s.service("runner", "--workers", "1")
	s.service("sink")
	s.command("submit", s.spec, "--set", "name=long", "--pace", "0.01").output()
	testkit.Eventually(t, "the long task runs", func() bool { return s.status("long", "running", "").Number("tasks_done") == 2 })

	const cause = "every worker is busy"
	submit := s.command("submit", s.spec, "--wait").says(cause)
	runner.tells(http.StatusOK, cause)
	s.status("small", "waiting", cause)
	s.status("long", "running", "")

	s.command("cancel", "long").output()
	submit.output()
	if row := s.status("small", "finished", ""); row.Number("tasks") != 3 || row.Number("tasks_done") != 3 {
		t.Errorf("the status is %v", row)
	}
	s.command("status", "never").fails(2, "no experiment named")
}

func TestAViewerByNameMissesNothingShort(t *testing.T) {
	s := newSetup(t, "jetstream {STORE}")
	s.service("runner")
	s.service("sink")
	far := testkit.Must(link.Open(s.url)) // the spec then takes it longer than either of the two lasts
	t.Cleanup(far.Close)
	far.Delay(50 * time.Millisecond)

	want := rowsOf(t, "query", s.want, "errors")[0]
	for _, short := range [][]string{{"replay", s.want}, {"submit", s.spec}} {
		watch := start(t, "watch", "small", "--nats", far.Address(), "--format", "json").says("Waiting for small")
		s.command(short...).output()
		if got := testkit.ParseRows(t, watch.output())[0]; got.Number("runs") != want.Number("runs") {
			t.Errorf("after %s, watch prints %v", short[0], got)
		}
	}
}

func TestAFarAndNarrowLinkGivesTheSameFiles(t *testing.T) {
	t.Parallel()
	const spec = "{runs: 3, graph: {model: complete, n: 20000}, until: 60}" // 45 MB of frames, in several parts
	want, _ := simulate(t, spec)
	far := testkit.Must(link.Open(strings.TrimPrefix(startBroker(t), "nats://")))
	t.Cleanup(far.Close)
	far.Delay(40 * time.Millisecond)
	far.Limit(8 << 20)
	got, _ := simulate(t, spec, "--nats", far.Address())
	testkit.SameFiles(t, got, want)
}
