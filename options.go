package zealot

import (
	"crypto/rand"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/transport/broker"
)

// Options say how an experiment is run, and change none of its data. The zero value uses every core, and an embedded
// broker that only this machine's user can reach.
type Options struct {
	// Workers is how many tasks are simulated at once; 0 means one for each core.
	Workers int
	// Progress, if set, is called at each stage and ten times a second while the experiment runs, always on the goroutine
	// that called Run.
	Progress func(Progress)
	// Pace slows run 0 of each scenario to so many time units a second, for watching.
	Pace float64

	// Extend lets the experiment add runs, scenarios or swept values to the dataset in the folder. Only those are simulated,
	// and the dataset stays as it was until they are all there.
	Extend bool

	// Broker names a NATS server to use in place of the embedded one. Its other runners then help.
	Broker Broker
	// Listen opens the embedded broker to other programs at this address. They need Broker's token, or its user and
	// password, which must be set for any address but loopback.
	Listen string
	// Retain keeps every frame on the broker. An embedded one then stays until its other clients have disconnected.
	Retain bool
	// Buffer limits the stream of frames, in bytes; 0 means 64 MiB for each worker and one more, or with a Broker up to 1 GiB.
	Buffer int64
	// Replicas is the number of copies of each stream in a cluster; 0 means 1.
	Replicas int
}

// Broker says how to reach a NATS server. Creds, NKey, CA, Cert and Key are the paths of files.
type Broker struct {
	URL                   string
	Token, User, Password string
	Creds, NKey           string
	CA, Cert, Key         string // for TLS
	Domain                string // of the JetStream to use, if that is not the server's own
	InboxPrefix           string // of the subjects for replies, for a user who may not subscribe to _INBOX.>
}

func (o Options) check() error {
	switch embedded := o.Broker.URL == ""; {
	case o.Workers < 0 || !(o.Pace >= 0) || o.Buffer < 0 || o.Replicas < 0:
		return problem.New("Workers, Pace, Buffer and Replicas cannot be negative; leave them 0 for their defaults")
	case !embedded && o.Listen != "":
		return problem.New("--listen opens the embedded broker, and --nats uses another; give one of the two")
	case embedded && o.Replicas > 1:
		return problem.New("--replicas needs a cluster; name one with --nats")
	}
	return o.server("").Check()
}

// private reports whether the broker is this run's alone, until a client comes with the token that is left in the folder.
// Under Retain, consumers are expected.
func (o Options) private() bool { return o.Broker.URL == "" && o.Listen == "" && !o.Retain }

// server gives the embedded broker a random token, unless the user opens it and so sets its terms.
func (o Options) server(store string) broker.Options {
	if o.Listen == "" {
		return broker.Options{Listen: "127.0.0.1:0", Store: store, Token: rand.Text()}
	}
	return broker.Options{Listen: o.Listen, Store: store, Token: o.Broker.Token, User: o.Broker.User, Password: o.Broker.Password}
}

func (b Broker) client() broker.Client {
	return broker.Client{
		URL: b.URL, Token: b.Token, User: b.User, Password: b.Password,
		Creds: b.Creds, NKey: b.NKey, CA: b.CA, Cert: b.Cert, Key: b.Key,
		Domain: b.Domain, Inbox: b.InboxPrefix,
	}
}
