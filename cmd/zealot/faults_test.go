package main

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/link"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

var schedules = flag.Int("schedules", len(faultKinds), "the number of fault schedules to run")

// The last needs a cluster.
var faultKinds = []string{
	"kill runner", "kill sink", "kill broker", "freeze runner", "freeze sink", "freeze broker", "wipe broker",
	"delay link", "stall link", "cut link", "kill leader",
}

// faultSpec is paced, so that faults find tasks in every state: a second of each is spent with its parts open.
const faultSpec = `
name: faults
runs: 40
graph: {model: barabasi_albert, n: 100, m: 3}
zealots: [{opinion: 0, count: 20}, {opinion: 1, count: 40}]
interventions: [{at: 10, count: 2}]
scenarios: [{name: parts, runs: 207}, {name: a}, {name: b}, {name: c}, {name: d}, {name: e}, {name: f},
  {name: g, record: {events: 5, active_links: true}}, {name: h, opinions: 3, record: {events: 0}}]
`

// continuousFaultSpec is the same for opinions that are numbers.
const continuousFaultSpec = `
name: faults
runs: 8
graph: {model: barabasi_albert, n: 100, m: 3}
opinions: continuous
zealots: [{opinion: 0.1, count: 20}, {opinion: 0.9, count: 40}]
interventions: [{at: 10, count: 2}]
scenarios: [{name: parts, runs: 60}, {name: a}, {name: b}, {name: c}, {name: d}, {name: e, rule: degroot}, {name: f, noise: 0.1},
  {name: g, record: {events: 5, active_links: true}}, {name: h, rule: friedkin_johnsen, update: synchronous, record: {events: 0}}]
`

// site is a broker or a cluster, with two runners and two sinks, as real processes. Each service has links of its own to the servers.
// The services have short timeouts, and the faults are shorter by the same factor.
type site struct {
	t                       *testing.T
	url, root, spec         string
	addresses, routes, dirs []string
	brokers, runners, sinks []*process
	links                   [][]*link.Link // of the runners, and then of the sinks
	frozen                  sync.WaitGroup
}

// newSite starts the servers alone.
func newSite(t *testing.T, servers int) *site {
	s := &site{t: t, root: t.TempDir()}
	for range servers {
		s.addresses, s.routes, s.dirs = append(s.addresses, freeAddress()), append(s.routes, freeAddress()), append(s.dirs, t.TempDir())
	}
	for i := range servers {
		s.brokers = append(s.brokers, s.startBroker(i))
	}
	s.url = strings.Join(s.addresses, ",")
	testkit.Eventually(t, "JetStream is up on every server", s.takesAReplicaOnEach)
	testkit.Eventually(t, "the broker is clear", func() bool { return streams(s.url) == 0 })
	return s
}

// takesAReplicaOnEach tries that out. A new cluster answers as soon as it has a leader, which may not know all its servers yet.
func (s *site) takesAReplicaOnEach() bool {
	nc := testkit.Must(nats.Connect(s.url))
	defer nc.Close()
	js, probe := wire.JetStream(nc), jetstream.StreamConfig{Name: "PROBE", Replicas: len(s.addresses)}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	_, err := js.CreateStream(ctx, probe)
	return err == nil && js.DeleteStream(ctx, probe.Name) == nil
}

func (s *site) startServices() {
	s.links = make([][]*link.Link, 4)
	for service := range s.links {
		for _, address := range s.addresses {
			l := testkit.Must(link.Open(address))
			s.t.Cleanup(l.Close)
			s.links[service] = append(s.links[service], l)
		}
	}
	for i := range 2 {
		s.runners, s.sinks = append(s.runners, s.startService("runner", i)), append(s.sinks, s.startService("sink", i))
	}
}

func (s *site) startBroker(i int) *process {
	if len(s.addresses) == 1 {
		return start(s.t, "broker", "--listen", s.addresses[i], "--store", s.dirs[i]).says("listening")
	}
	return startStock(s.t, s.addresses[i], s.dirs[i], fmt.Sprintf("server_name: n%d\ncluster {name: c, no_advertise: true, listen: %q, routes: [%q, %q, %q]}",
		i, s.routes[i], "nats://"+s.routes[0], "nats://"+s.routes[1], "nats://"+s.routes[2]))
}

func (s *site) startService(kind string, i int) *process {
	args := []string{"runner", "--workers", "1"}
	if kind == "sink" {
		args = []string{"sink", "-o", s.root}
		i += 2
	}
	var addresses []string
	for _, l := range s.links[i] {
		addresses = append(addresses, l.Address())
	}
	return startInHaste(s.t, append(args, "--nats", strings.Join(addresses, ","))...)
}

func (s *site) submit() {
	testkit.Eventually(s.t, "the experiment is submitted", func() bool {
		return startInHaste(s.t, "submit", s.spec, "--nats", s.url, "--pace", "200", "--replicas", fmt.Sprint(len(s.addresses))).wait() == nil
	})
}

// leader returns the server that leads the stream, or any if the stream is gone.
func (s *site) leader(stream string) (i int) {
	nc := testkit.Must(nats.Connect(s.url))
	defer nc.Close()
	if found, err := wire.JetStream(nc).Stream(context.Background(), stream); err == nil {
		_, _ = fmt.Sscanf(found.CachedInfo().Cluster.Leader, "n%d", &i)
	}
	return i
}

func (s *site) dir() string { return filepath.Join(s.root, "faults") }

func (s *site) finished() bool { return len(testkit.Glob(s.dir(), "manifest.json")) == 1 }

// begin submits the experiment afresh, and waits until it is under way.
func (s *site) begin() {
	testkit.Check(s.t, os.RemoveAll(s.dir()))
	s.submit()
	testkit.Eventually(s.t, "a sink has begun", func() bool { return len(testkit.Glob(s.dir(), "*")) > 0 })
}

func (s *site) awaitEnd() {
	s.frozen.Wait()
	testkit.Eventually(s.t, "the dataset is finished and the broker is clear", func() bool { return s.finished() && streams(s.url) == 0 })
}

// disturb does its harm to the links of one service or, as often, of all.
func (s *site) disturb(verb string, r *rand.Rand) {
	victims := slices.Concat(s.links...)
	if r.IntN(2) == 0 {
		victims = s.links[r.IntN(len(s.links))]
	}
	milliseconds := func(least, most int) time.Duration { return time.Duration(least+r.IntN(most-least)) * time.Millisecond }
	roundTrip, stall, outage := milliseconds(20, 300), milliseconds(1000, 25_000)/haste, milliseconds(0, 3000)/haste
	for _, l := range victims {
		switch verb {
		case "delay":
			l.Delay(roundTrip)
		case "stall":
			l.Stall(stall)
		default:
			l.Cut(outage)
		}
	}
}

// inflict reports whether the fault has landed: it struck a live process while the experiment was unfinished.
func (s *site) inflict(fault string, r *rand.Rand) (landed bool) {
	verb, kind, _ := strings.Cut(fault, " ")
	if kind == "link" {
		s.disturb(verb, r)
		return !s.finished()
	}
	group := map[string][]*process{"runner": s.runners, "sink": s.sinks, "broker": s.brokers, "leader": s.brokers}[kind]
	i := r.IntN(len(group))
	if kind == "leader" {
		i = s.leader([]string{"ZEALOT_TASKS_faults", "ZEALOT_FRAMES_faults"}[r.IntN(2)])
	}
	victim := group[i]

	if verb == "freeze" {
		testkit.Check(s.t, victim.Process.Signal(syscall.SIGSTOP))
		pause := (wire.Timeout.Ack + time.Duration(1000+r.IntN(6000))*time.Millisecond) / haste
		s.frozen.Go(func() {
			time.Sleep(pause)
			victim.signal(syscall.SIGCONT)
		})
		return !s.finished()
	}

	victim.signal(syscall.SIGKILL)
	if status := victim.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGKILL {
		s.t.Fatalf("%s had ended by itself: %v\n%s", victim.Args, victim.ProcessState, &victim.stderr)
	}
	landed = !s.finished()
	time.Sleep(time.Duration(r.IntN(1500)) * time.Millisecond / haste)
	switch {
	case verb == "wipe":
		testkit.Check(s.t, os.RemoveAll(s.dirs[i]))
		group[i] = s.startBroker(i)
		s.submit()
	case kind == "runner" || kind == "sink":
		group[i] = s.startService(kind, i)
	default:
		group[i] = s.startBroker(i)
	}
	return landed
}

// land inflicts a fault until it lands. If the experiment has ended first, it is checked and begun again.
func (s *site) land(fault string, r *rand.Rand, want string) {
	const mostTries = 5
	for range mostTries {
		time.Sleep(time.Duration(r.IntN(1000)) * time.Millisecond)
		if s.inflict(fault, r) {
			return
		}
		s.awaitEnd()
		testkit.SameFiles(s.t, s.dir(), want)
		s.begin()
	}
	s.t.Fatalf("%q came after the end %d times", fault, mostTries)
}

// Schedule N starts with fault N, and draws the rest from the seed N. Every third has continuous opinions. Run many with:
// -run Faults -schedules 100
func TestFaultsLeaveTheFilesOfAnUndisturbedRun(t *testing.T) {
	t.Parallel()
	var wants, specs [2]string
	wants[0], specs[0] = simulate(t, faultSpec)
	wants[1], specs[1] = simulate(t, continuousFaultSpec)
	for seed := range *schedules {
		want, spec := wants[seed%3/2], specs[seed%3/2]
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r, faults := rand.New(rand.NewPCG(uint64(seed), 0)), []string{faultKinds[seed%len(faultKinds)]}
			kinds, servers := faultKinds[:len(faultKinds)-1], 1
			if faults[0] == "kill leader" {
				kinds, servers = []string{"kill leader", "kill runner", "kill sink", "freeze runner", "delay link", "cut link"}, 3
			}
			faults = append(faults, kinds[r.IntN(len(kinds))], kinds[r.IntN(len(kinds))])
			s := newSite(t, servers)
			s.spec = spec
			s.startServices()
			t.Cleanup(func() {
				for _, p := range append(s.runners, s.sinks...) {
					if t.Failed() {
						t.Logf("%s:\n%s", p.Args, &p.stderr)
					}
				}
			})
			t.Logf("the faults are %q", faults)
			s.begin()
			for _, fault := range faults {
				s.land(fault, r, want)
			}
			s.awaitEnd()
			for _, p := range append(s.runners, s.sinks...) {
				p.says("started").signal(syscall.SIGTERM)
				p.output()
			}
			testkit.Eventually(t, "the broker stays clear", func() bool { return streams(s.url) == 0 })
			testkit.SameFiles(t, s.dir(), want)
		})
	}
}

// Each schedule kills the command at moments drawn from its seed, until an attempt is left to finish.
func TestFaultsDuringAnExtensionLoseNothing(t *testing.T) {
	t.Parallel()
	old, spec := simulate(t, faultSpec)
	extend := func(dir string) *process {
		return start(t, "run", spec, "-o", dir, "--extend", "--pace", "400", "--set", "runs=300", "--set", "scenarios.0.runs=300",
			"--set", "scenarios.9={name: new}")
	}
	want := testkit.CopyOf(t, old)
	extend(want).output()
	before := fmt.Sprint(rowsOf(t, "query", old, "errors"))

	for seed := range max(1, *schedules/4) {
		r, dir, landed := rand.New(rand.NewPCG(uint64(seed), 1)), testkit.CopyOf(t, old), 0
		for range 4 {
			p := extend(dir)
			testkit.Eventually(t, "the extension has begun", func() bool { return len(testkit.Glob(dir, ".extension/.broker")) > 0 || landed > 0 })
			time.Sleep(time.Duration(r.IntN(400)) * time.Millisecond)
			p.signal(syscall.SIGKILL)
			if testkit.Read(filepath.Join(dir, "spec.yaml")) != testkit.Read(filepath.Join(old, "spec.yaml")) {
				break
			}
			landed++
			if len(testkit.Glob(dir, "manifest.json")) == 0 { // the files were just being moved
				continue
			}
			execZealot(t, "verify", dir)
			if got := fmt.Sprint(rowsOf(t, "query", dir, "errors")); got != before {
				t.Fatalf("the old dataset now gives %s", got)
			}
		}
		if landed == 0 {
			t.Error("no fault has struck an unfinished extension")
		}
		extend(dir).output()
		testkit.SameFiles(t, dir, want)
	}
}
