package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// compareContacts sets contact lists beside the numba loop, and then makes them longer, and sparser in time.
func compareContacts() {
	const million, samplesOnly = 1_000_000, "record={events: 0, every: 0.5}"
	spec, withNights := writeContacts("million", million, 0), writeContacts("nights", million, 1000)
	numba := func() cost { return start(*numbaPython, *numbaPeer, "contacts").wait() }

	m := alternate(numba, engineAlone(spec), run(spec, samplesOnly), engineAlone(withNights), run(spec, samplesOnly, "contacts.order=shuffled"))
	show("numba, sampled", m[0])
	show("the engine, recording events", m[1])
	judge("CPU advantage", m[0].cpu/m[1].cpu, ">=", 3)
	show("zealot run, samples only, with the reading", m[2])
	judge("CPU advantage", m[0].cpu/m[2].cpu, ">=", 1)
	show("the engine, with long nights between the contacts", m[3])
	judge("its CPU to that without", m[3].cpu/m[1].cpu, "<=", 1.2)
	show("zealot run, samples only, shuffled", m[4])

	long := writeContacts("ten-million", 10*million, 0)
	once, all := run(long, samplesOnly, "runs=1")(), run(long, samplesOnly)()
	show("ten million contacts, one run", once)
	show("ten million contacts, 100 runs on every core", all)
	judge("its peak in MB", all.memory, "<=", 1000)
	judge("its CPU to that of a million", all.cpu/m[2].cpu, "<=", 15)
}

// writeContacts writes a spec with so many contacts between 10,000 random nodes. They fill a hundred days of one unit of time, and each
// day is followed by a night of the given length.
func writeContacts(name string, contacts, night int) (spec string) {
	const nodes, days = 10_000, 100
	file := must(os.Create(filepath.Join(scratch, name+".csv")))
	defer file.Close()
	out, source, perDay := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1)), contacts/days

	fmt.Fprintln(out, "time,source,target")
	for i := range contacts {
		fmt.Fprintf(out, "%d,%d,%d\n", i+i/perDay*night*perDay, source.IntN(nodes), source.IntN(nodes))
	}
	must(0, out.Flush())

	spec = filepath.Join(scratch, name+".yaml")
	keys := fmt.Sprintf("{runs: 100, graph: {file: %s.csv, direction: influences}, contacts: {unit: %d, chance: 0.5}}", name, perDay)
	must(0, os.WriteFile(spec, []byte(keys), 0o600))
	return spec
}
