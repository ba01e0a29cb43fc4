package dataset_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// everyFeature returns a new dataset that uses every key of the spec.
func everyFeature(t *testing.T) (dir string, e *config.Experiment) {
	e = testkit.Must(config.Load(testkit.Data("format1/dataset/spec.yaml")))
	return lab.Run(t, e), e
}

// findsFault checks that a dataset cannot be opened for a file, or that Verify names it with the problem.
func findsFault(t *testing.T, path, file, problem string) dataset.Fault {
	t.Helper()
	d, err := dataset.Open(path)
	if err != nil {
		testkit.Fails(t, err, file)
		return dataset.Fault{}
	}
	defer d.Close()
	faults := testkit.Must(d.Verify(t.Context(), dataset.Checks{Sample: 1000}))
	i := slices.IndexFunc(faults, func(f dataset.Fault) bool { return f.File == file && strings.Contains(f.Problem, problem) })
	if i < 0 {
		t.Fatalf("no fault of %s says %q: %+v", file, problem, faults)
	}
	testkit.Fails(t, d.Archive(t.Context(), path+".zip", false, nil), "fails verification")
	return faults[i]
}

func firstFile(dir, pattern string) string {
	return strings.TrimPrefix(testkit.Glob(dir, pattern)[0], dir+"/")
}

func TestVerifyNamesEachDamagedFileAndRunRepairsIt(t *testing.T) {
	t.Parallel()
	want, e := everyFeature(t)
	events, other, runs := firstFile(want, "events/scenario=plain/*"), firstFile(want, "events/scenario=added/*"), firstFile(want, "runs/scenario=plain/*")
	content := func(name string) string { return testkit.Read(filepath.Join(want, name)) }
	flipped := func(name string, at int) string {
		c := []byte(content(name))
		c[at] ^= 1
		return string(c)
	}
	const removed = ""
	for _, damage := range []map[string]string{
		{events: flipped(events, 500)},
		{runs: flipped(runs, 30)},
		{events: content(events)[:100]},
		{events: removed},
		{events: content(other), other: content(events)},
		{"spec.yaml": content("spec.yaml") + "# edited\n"},
		{"spec.yaml": removed},
		{"inputs/edges.csv": "a,b\n"},
		{format.ArrowPath(events): removed},
		{"manifest.json": "{"},
	} {
		dir := testkit.CopyOf(t, want)
		for name, damaged := range damage {
			testkit.Write(dir, name, damaged)
			if damaged == removed {
				testkit.Check(t, os.Remove(filepath.Join(dir, name)))
			}
		}
		for name := range damage {
			findsFault(t, dir, name, "")
		}

		sound := filepath.Join(dir, firstFile(want, "initial/scenario=plain/*"))
		before := testkit.Must(os.Stat(sound))
		testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{}))
		testkit.SameFiles(t, dir, want)
		if !os.SameFile(before, testkit.Must(os.Stat(sound))) || len(testkit.Glob(filepath.Dir(dir), "*")) != 1 {
			t.Error("a sound file was written again, or a refused archive left one")
		}
	}

	dir := testkit.CopyOf(t, want)
	testkit.Write(dir, "events/scenario=plain/more.parquet", content(events))
	findsFault(t, dir, "events/scenario=plain/more.parquet", "extra")
	testkit.Fails(t, zealot.Run(t.Context(), e, dir, zealot.Options{}), "move it away")
}

// forge changes a row, and computes again every digest that covers it.
func forge(dir, name string, change func(*table.Batch)) {
	part, _ := format.Newest().ParsePath(name)
	b, manifest := table.New(part.Table), testkit.Must(format.ReadManifest(os.DirFS(dir)))
	testkit.Must(0, testkit.Must(codec.ParquetFromBytes(testkit.Must(os.ReadFile(filepath.Join(dir, name))))).Read(0, b))
	change(b)
	var w codec.ParquetWriter
	var digest table.Digest
	w.Start(b.Schema)
	testkit.Must(0, w.Write(b))
	digest.Add(b)
	content := testkit.Must(w.Finish(nil))
	for i, f := range manifest.Files {
		if f.Path == name {
			manifest.Files[i] = format.File{Path: name, Size: int64(len(content)), SHA256: disk.Sum(content), Rows: f.Rows, RowsDigest: digest.Sum()}
		}
	}
	manifest.Tables = format.Newest().Summarise(manifest.Files)
	testkit.Write(dir, name, string(content))
	testkit.Write(dir, format.ManifestFile, string(format.EncodeManifest(manifest)))
}

func TestVerifyFindsEachRuleThatAForgedRowBreaks(t *testing.T) {
	t.Parallel()
	sound, _ := everyFeature(t)
	file := firstFile(sound, "events/scenario=plain/*")
	const row = 20
	for problem, change := range map[string]func(e table.EventRows){
		"stands where":         func(e table.EventRows) { e.Seq[row]++ },
		"the time goes":        func(e table.EventRows) { e.T[row] = 0 },
		"did not hold":         func(e table.EventRows) { e.Source[row] = e.Node[row] },
		"previous is":          func(e table.EventRows) { e.Previous[row], e.Opinion[row] = e.Opinion[row], e.Previous[row] },
		"nodes hold opinion 1": func(e table.EventRows) { e.N1[row]++ },
		"without a source":     func(e table.EventRows) { e.Source[row] = -1 },
		"is a zealot":          func(e table.EventRows) { e.Node[row], e.Previous[row], e.Opinion[row] = 0, 0, 1 },
		"is no neighbour":      forgeStranger,
	} {
		dir := testkit.CopyOf(t, sound)
		forge(dir, file, func(b *table.Batch) { change(table.EventsOf(b)) })
		if f := findsFault(t, dir, file, problem); f.Scenario != "plain" || f.Run != 0 {
			t.Errorf("the fault is put at %+v", f)
		}
	}

	// This history follows the model, so only a simulation can tell.
	dir := testkit.CopyOf(t, sound)
	forge(dir, file, func(b *table.Batch) { table.EventsOf(b).T[row] = table.EventsOf(b).T[row-1] })
	faults := testkit.Must(lab.Open(t, dir).Verify(t.Context(), dataset.Checks{Sample: 1000}))
	if len(faults) != 1 || faults[0].File != file || faults[0].Run != 0 || !strings.Contains(faults[0].Problem, "t is not what the spec gives") {
		t.Errorf("the faults are %+v", faults)
	}
}

func TestVerifyFollowsARewiredNetwork(t *testing.T) {
	t.Parallel()
	sound := lab.Run(t, lab.Parse(t, "{runs: 1, until: 30, graph: {model: erdos_renyi, n: 300, p: 0.015}, rewiring: {p: 0.4, to: same}}"))
	file := firstFile(sound, "rewirings/*/*")
	const row = 20
	for problem, change := range map[string]func(r table.RewiringRows){
		"the time goes":          func(r table.RewiringRows) { r.T[row] = 0 },
		"which is no neighbour":  func(r table.RewiringRows) { r.Dropped[row] = r.Added[row] },
		"holds another opinion":  func(r table.RewiringRows) { r.Added[row] = r.Dropped[row] },
		"a neighbour already":    func(r table.RewiringRows) { r.Added[row] = r.Node[row] },
		"does not exist":         func(r table.RewiringRows) { r.Added[row] = 300 },
		"out of order, or past ": func(r table.RewiringRows) { r.Seq[len(r.Seq)-1] = 1 << 30 },
	} {
		dir := testkit.CopyOf(t, sound)
		forge(dir, file, func(b *table.Batch) { change(table.RewiringsOf(b)) })
		findsFault(t, dir, file, problem)
	}

	// Without its rewirings, some node copies one that it has never been linked to.
	dir := testkit.CopyOf(t, sound)
	forge(dir, file, func(b *table.Batch) { table.Drop(b, b.Len()-1) })
	findsFault(t, dir, firstFile(sound, "events/*/*"), "is no neighbour")
}

// forgeStranger makes the zealot 0 the source of a change to 0 in the other camp, where it has no neighbour.
func forgeStranger(e table.EventRows) {
	for row, node := range e.Node {
		if node >= 50 && e.Opinion[row] == 0 {
			e.Source[row] = 0
			return
		}
	}
}

func TestATaskOfAnotherExperimentIsNeverKept(t *testing.T) {
	t.Parallel()
	e := lab.Starter("a")
	want, dir := lab.Run(t, e), lab.Run(t, lab.Starter("a", "seed=2"))
	testkit.Write(dir, "spec.yaml", string(e.Spec))
	for _, name := range []string{"manifest.json", "nodes", "edges", "contacts"} {
		testkit.Check(t, os.RemoveAll(filepath.Join(dir, name)))
	}

	partial := testkit.Must(dataset.OpenPartial(dir))
	if files := testkit.Must(partial.Files(table.Runs, "default")); len(files) > 0 {
		t.Errorf("%v pass for whole", files)
	}
	testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{}))
	testkit.SameFiles(t, dir, want)
}

func TestVerifyFollowsCampaigns(t *testing.T) {
	t.Parallel()
	sound := lab.Run(t, testkit.Must(config.Load(testkit.Data("engine2/study.yaml"))))
	lab.Verify(t, sound)
	file := firstFile(sound, "interventions/scenario=campaigns/*")
	const release = 3 // after two converts and a backfire
	for name, change := range map[string]func(rows table.InterventionRows){
		"another node":    func(rows table.InterventionRows) { rows.Node[release] = 0 },
		"another opinion": func(rows table.InterventionRows) { rows.Opinion[release] ^= 1 },
		"still stubborn":  func(rows table.InterventionRows) { rows.Stubbornness[release] = 0.9 },
	} {
		t.Run(name, func(t *testing.T) {
			dir := testkit.CopyOf(t, sound)
			forge(dir, file, func(b *table.Batch) { change(table.InterventionsOf(b)) })
			findsFault(t, dir, file, "is not released as the spec's intervention at 9 says")
		})
	}
}

func TestARunIsPlayedWithItsCampaigns(t *testing.T) {
	t.Parallel()
	d := lab.Open(t, lab.Run(t, testkit.Must(config.Load(testkit.Data("engine2/study.yaml")))))
	for run, err := range d.Runs(testkit.Must(d.Scenarios("campaigns"))[0], 0) {
		testkit.Check(t, err)
		var got []float64
		for _, time := range []float64{1, 2, 9, 20} {
			testkit.Check(t, run.Play(time, nil))
			got = append(got, run.Stubbornness[17]) // p3, in the order of the names
		}
		if !slices.Equal(got, []float64{0, 0.9, 1, 0}) {
			t.Errorf("the stubbornness of p3 goes %v", got)
		}
	}
}

func TestVerifyChecksWhatIsRecorded(t *testing.T) {
	t.Parallel()
	sound := lab.Run(t, testkit.Must(config.Load(testkit.Data("engine2/recorded.yaml"), "record={events: 1, active_links: true}")))
	last := func(b *table.Batch) int { return b.Len() - 1 }
	for _, c := range []struct {
		table, problem string
		change         func(*table.Batch)
	}{
		{table.Dwell, "time is not what", func(b *table.Batch) { table.DwellOf(b).Time[0] += 1e-6 }},
		{table.Samples, "active_links is not what", func(b *table.Batch) { table.SamplesOf(b).ActiveLinks[3] /= 2 }},
		{table.Dwell, "do not add up to the window", func(b *table.Batch) { table.DwellOf(b).Time[last(b)] += 1e-6 }},
		{table.Samples, "does not fit the run's end", func(b *table.Batch) { table.SamplesOf(b).N1[last(b)]++ }},
		{table.Samples, "lacks a sample", func(b *table.Batch) { table.SamplesOf(b).T[last(b)]++ }},
		{table.GroupSamples, "do not add up", func(b *table.Batch) { table.GroupSamplesOf(b).Count[last(b)-1]++ }},
		{table.GroupSamples, "and there are 24 nodes", func(b *table.Batch) { table.GroupSamplesOf(b).Count[last(b)]++ }},
		{table.Runs, "both a consensus_time and", func(b *table.Batch) { table.RunsOf(b).ConsensusTime[last(b)] = 1 }},
		{table.Runs, "both a consensus_time and", func(b *table.Batch) { table.RunsOf(b).ConsensusOpinion[last(b)] = 1 }},
		{table.Runs, "last_change lies outside", func(b *table.Batch) { table.RunsOf(b).LastChange[last(b)] = 1e6 }},
		{table.Runs, "do not fit together", func(b *table.Batch) { table.RunsOf(b).N1Start[last(b)] = 25 }},
	} {
		dir := testkit.CopyOf(t, sound)
		file := firstFile(dir, c.table+"/scenario=three/*")
		forge(dir, file, c.change)
		findsFault(t, dir, file, c.problem)
	}
}
