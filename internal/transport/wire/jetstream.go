package wire

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// A connection carries its JetStream domain at the end of its name. So all that takes a connection uses the domain, and the
// server's monitoring shows it.
const domainMark = " js-domain="

// InDomain makes a connection use the JetStream of a domain. It must come after an option that names the connection.
func InDomain(domain string) nats.Option {
	return func(o *nats.Options) error {
		if strings.ContainsAny(domain, ".*> \t\r\n") {
			return problem.New("%q is not the name of a JetStream domain; give the one in the server's `jetstream { domain: ... }`", domain)
		}
		o.Name += domainMark + domain
		return nil
	}
}

func domainOf(nc *nats.Conn) string {
	_, domain, _ := strings.Cut(nc.Opts.Name, domainMark)
	return domain
}

// JetStream returns a client whose calls all time out.
func JetStream(nc *nats.Conn) jetstream.JetStream {
	timeouts := []jetstream.JetStreamOpt{jetstream.WithPublishAsyncTimeout(Timeout.Reply), jetstream.WithDefaultTimeout(Timeout.Reply)}
	js, _ := jetstream.New(nc, timeouts...) // these two fail only on a bad option
	if domain := domainOf(nc); domain != "" {
		js, _ = jetstream.NewWithDomain(nc, domain, timeouts...)
	}
	return js
}

// errTooOld means that a server has no metadata on its streams, where an experiment's Record is kept.
var errTooOld = errors.New("Zealot needs nats-server 2.10 or newer; upgrade the server, or use `zealot broker`") //nolint:staticcheck // a name

// ErrNoJetStream means that no JetStream answers the connection's account.
var ErrNoJetStream = errors.New("no JetStream answers on the broker")

// Check makes sure that the broker can hold experiments, and returns the domain of its JetStream.
func Check(ctx context.Context, js jetstream.JetStream) (domain string, err error) {
	version := js.Conn().ConnectedServerVersion()
	var major, minor int
	if _, err := fmt.Sscanf(version, "%d.%d", &major, &minor); err == nil && (major < 2 || (major == 2 && minor < 10)) {
		return "", fmt.Errorf("the broker has version %s, and %w", version, errTooOld)
	}
	began := time.Now()
	account, err := js.AccountInfo(ctx)
	for IsSilence(err) && time.Since(began) < Timeout.Election && Sleep(ctx, 100*time.Millisecond) {
		account, err = js.AccountInfo(ctx)
	}
	switch wanted := domainOf(js.Conn()); {
	case err == nil:
		return account.Domain, nil
	case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return "", fmt.Errorf("%w for this account; enable it there, or use another user", ErrNoJetStream)
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled) && wanted != "":
		return "", fmt.Errorf("%w in the domain %s; check --js-domain, and that the leaf node is connected to its hub", ErrNoJetStream, wanted)
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled):
		return "", fmt.Errorf("%w; start the server with -js or, on a leaf node, give the hub's domain with --js-domain", ErrNoJetStream)
	}
	return "", Silent(err)
}

// IsSilence reports whether a request failed because the server that must answer it did not.
func IsSilence(err error) bool {
	const clusterUnavailable, streamOffline = 10008, 10118
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrNoStreamResponse) ||
		hasCode(err, clusterUnavailable, streamOffline)
}

// Silent explains the failure of a request that only the leader of a cluster's JetStream has to answer.
func Silent(err error) error {
	return fmt.Errorf("the broker's JetStream does not answer (%w); in a cluster, more than half of the servers must be up", err)
}

// Unreachable explains the failure of a request about one of an experiment's streams.
func Unreachable(n Name, err error) error {
	if IsSilence(err) {
		return fmt.Errorf("the server that holds %s does not answer; bring it back, and use --replicas 3 to outlive the loss of one", n)
	}
	return err
}
