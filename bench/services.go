package main

import (
	"fmt"
	"net"
	"path/filepath"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"
)

func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().String()
}

func whenUp(address string) *nats.Conn {
	for range 1000 {
		if nc, err := nats.Connect(address); err == nil {
			return nc
		}
		time.Sleep(5 * time.Millisecond)
	}
	return must(nats.Connect(address))
}

// asServices does all that `zealot run paper` does, the query included, in five processes.
func asServices() (total cost) {
	began, dir, address := time.Now(), freshDir(), freeAddress()
	services := []*process{start(*zealot, "broker", "--listen", address, "--store", filepath.Join(dir, "broker"))}
	whenUp(address).Close()
	services = append(services, start(*zealot, "sink", "--nats", address, "-o", dir), start(*zealot, "runner", "--nats", address))
	submitting := start(*zealot, "submit", "paper", "--nats", address, "--wait").wait()
	querying := start(*zealot, "query", filepath.Join(dir, "paper"), "errors").wait()
	costs := []cost{submitting, querying}
	total.wall = time.Since(began).Seconds()
	for _, p := range services {
		costs = append(costs, p.stop())
	}
	for _, c := range costs {
		total.cpu, total.memory = total.cpu+c.cpu, total.memory+c.memory
	}
	return total
}

func listening() cost {
	return start(*zealot, append(runArguments("paper", nil), "--listen", freeAddress())...).wait()
}

// withFrozenViewer stops a real `zealot tail` as soon as it has subscribed.
func withFrozenViewer() cost {
	address := freeAddress()
	p := start(*zealot, append(runArguments("paper", nil), "--listen", address)...)
	whenUp(address).Close()
	viewer := start(*zealot, "tail", "paper", "--nats", address, "--run", "0")
	time.Sleep(200 * time.Millisecond)
	must(0, viewer.Process.Signal(syscall.SIGSTOP))
	c := p.wait()
	_, _ = viewer.Process.Kill(), viewer.Wait()
	return c
}

// takeover kills the one runner in mid-task, and returns the seconds until another has finished the experiment.
func takeover() float64 {
	dir, address := freshDir(), freeAddress()
	defer start(*zealot, "broker", "--listen", address, "--store", filepath.Join(dir, "broker")).stop()
	whenUp(address).Close()
	defer start(*zealot, "sink", "--nats", address, "-o", dir).stop()
	doomed := start(*zealot, "runner", "--nats", address)
	submit := start(*zealot, "submit", "starter", "--nats", address, "--pace", "50", "--wait")
	time.Sleep(2500 * time.Millisecond)
	_, _ = doomed.Process.Kill(), doomed.Wait()
	killed := time.Now()
	defer start(*zealot, "runner", "--nats", address).stop()
	submit.wait()
	return time.Since(killed).Seconds()
}

// underBackpressure has eight runners feed runs that are larger than the frame stream to a sink that is stopped nine
// tenths of the time. It shows the peak memory of the broker, and of the largest runner.
func underBackpressure() {
	dir, address := freshDir(), freeAddress()
	broker := start(*zealot, "broker", "--listen", address, "--store", filepath.Join(dir, "broker"))
	whenUp(address).Close()
	sink, runners := start(*zealot, "sink", "--nats", address, "-o", dir, "--workers", "1"), make([]*process, 8)
	for i := range runners {
		runners[i] = start(*zealot, "runner", "--nats", address, "--workers", "1")
	}
	submit := start(*zealot, "submit", large, "--set", "runs=8", "--set", "until=140", "--buffer", "128MiB", "--nats", address, "--wait")
	done := make(chan cost)
	go func() { done <- submit.wait() }()
	for running := true; running; {
		must(0, sink.Process.Signal(syscall.SIGSTOP))
		time.Sleep(450 * time.Millisecond)
		must(0, sink.Process.Signal(syscall.SIGCONT))
		select {
		case <-done:
			running = false
		case <-time.After(50 * time.Millisecond):
		}
	}
	largest := 0.0
	for _, runner := range runners {
		largest = max(largest, runner.stop().memory)
	}
	sink.stop()
	fmt.Printf("a slow sink and a 128 MiB stream: the broker peaks at %.0f MB, and a runner at %.0f MB\n", broker.stop().memory, largest)
}

func compareServices() {
	underBackpressure()
	judge("seconds from a runner's death to its 4 s task's end", takeover(), "<=", 30)
	m := alternate(run("paper"), asServices, withFrozenViewer, listening)
	show("paper: zealot run", m[0])
	show("paper: broker, runner, sink, submit and query", m[1])
	judge("CPU, to that of zealot run", m[1].cpu/m[0].cpu, "<=", 1.5)
	show("paper: zealot run --listen, whose frames are public", m[3])
	show("paper: the same with a frozen viewer", m[2])
	judge("wall time, to that without", m[2].wall/m[3].wall, "<=", 1.15)
}
