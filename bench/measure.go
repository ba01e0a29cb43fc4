package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// cost is in seconds and megabytes.
type cost struct{ cpu, wall, memory float64 }

func (c cost) String() string {
	return fmt.Sprintf("CPU %7.2f s  wall %7.2f s  peak %5.0f MB", c.cpu, c.wall, c.memory)
}

type process struct {
	*exec.Cmd
	began          time.Time
	stdout, stderr bytes.Buffer
}

func start(program string, args ...string) *process {
	p := &process{Cmd: exec.Command(program, args...), began: time.Now()}
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	must(p, p.Start())
	time.AfterFunc(15*time.Minute, func() { _ = p.Process.Kill() }) // a hang then ends the benchmark with an error
	return p
}

// wait returns what the process cost. A program that reports its own cpu_seconds is believed, as graph-tool's script
// leaves out its imports and the making of graphs.
func (p *process) wait() cost {
	if err := p.Wait(); err != nil {
		log.Panicf("%s: %v\n%s", p.Args, err, &p.stderr)
	}
	cpu := p.ProcessState.UserTime() + p.ProcessState.SystemTime()
	kilobytes := p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	c := cost{cpu.Seconds(), time.Since(p.began).Seconds(), float64(kilobytes) / 1e6}
	if runtime.GOOS == "linux" {
		c.memory *= 1024
	}
	var own struct {
		Seconds float64 `json:"cpu_seconds"`
	}
	if json.Unmarshal(p.stdout.Bytes(), &own) == nil && own.Seconds > 0 {
		c.cpu = own.Seconds
	}
	return c
}

func (p *process) stop() cost {
	_, _ = p.Process.Signal(syscall.SIGCONT), p.Process.Signal(syscall.SIGTERM)
	return p.wait()
}

// latest is the folder of the dataset being measured.
var latest string

// freshDir returns a new folder. It frees the last one's space but leaves its files: for minutes after files are deleted,
// ext4 without a journal steps over their inodes whenever it creates one, which would be charged to the next case.
func freshDir() string {
	if latest != "" {
		eachFile(latest, func(path string, size int64) {
			if size > 1<<20 {
				must(0, os.Truncate(path, 0))
			}
		})
	}
	latest = must(os.MkdirTemp(scratch, ""))
	return latest
}

func eachFile(dir string, visit func(path string, size int64)) {
	must(0, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			visit(path, must(entry.Info()).Size())
		}
		return err
	}))
}

func runArguments(spec string, overrides []string) []string {
	args := []string{"run", spec, "-o", freshDir()}
	for _, s := range overrides {
		args = append(args, "--set", s)
	}
	return args
}

func run(spec string, overrides ...string) func() cost {
	return func() cost { return start(*zealot, runArguments(spec, overrides)...).wait() }
}

// alternate runs the cases in turn, so that a drift in the machine's speed meets all alike, and returns their medians.
func alternate(cases ...func() cost) (medians []cost) {
	samples := make([][3][]float64, len(cases))
	for range *rounds {
		for i, measure := range cases {
			c := measure()
			samples[i] = [3][]float64{append(samples[i][0], c.cpu), append(samples[i][1], c.wall), append(samples[i][2], c.memory)}
		}
	}
	median := func(values []float64) float64 {
		slices.Sort(values)
		return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
	}
	for _, s := range samples {
		medians = append(medians, cost{median(s[0]), median(s[1]), median(s[2])})
	}
	return medians
}

func show(what string, c cost) { fmt.Printf("%-52s %s\n", what, c) }

func judge(what string, value float64, relation string, target float64) {
	verdict := "MISSED"
	if (relation == ">=" && value >= target) || (relation == "<=" && value <= target) {
		verdict = "met"
	}
	fmt.Printf("  %-50s %8.3f  (target %s %g: %s)\n", what, value, relation, target, verdict)
}

// stored describes the last dataset.
func stored() (events, bytes, files float64) {
	var manifest struct {
		Tables map[string]struct{ Rows float64 }
	}
	must(0, json.Unmarshal(must(os.ReadFile(filepath.Join(latest, "manifest.json"))), &manifest))
	eachFile(latest, func(_ string, size int64) { bytes, files = bytes+float64(size), files+1 })
	return manifest.Tables["events"].Rows + manifest.Tables["moves"].Rows, bytes, files
}
