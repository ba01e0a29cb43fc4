package broker

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// Client says how to reach a broker.
type Client struct {
	URL      string `json:"url"`
	Token    string `json:"token,omitempty"`
	User     string `json:"user,omitempty"`
	Password string `json:"password,omitempty"`
	Creds    string `json:"creds,omitempty"`
	NKey     string `json:"nkey,omitempty"`
	CA       string `json:"ca,omitempty"`
	Cert     string `json:"cert,omitempty"`
	Key      string `json:"key,omitempty"`
	Domain   string `json:"domain,omitempty"`   // of the JetStream to use, if that is not the server's own
	Inbox    string `json:"inbox,omitempty"`    // the prefix of the subjects for replies
	Embedded bool   `json:"embedded,omitempty"` // the broker ends with its process, so it is not waited for long
}

var userInfo = regexp.MustCompile(`(^|,)\s*(\w+://)?[^,]*@`)

// Address returns the URL without the secrets that it may hold.
func (c Client) Address() string { return userInfo.ReplaceAllString(c.URL, "$1$2") }

// Connect returns a connection that reconnects without end. No error of it holds a secret.
func (c Client) Connect(more ...nats.Option) (*nats.Conn, error) {
	options := []nats.Option{
		nats.Name("zealot"), nats.MaxReconnects(-1), nats.ReconnectWait(500 * time.Millisecond), nats.IgnoreAuthErrorAbort(),
		nats.PingInterval(wire.Timeout.Ping), nats.MaxPingsOutstanding(3), nats.FlusherTimeout(wire.Timeout.Ack),
		nats.ReconnectBufSize(-1), // a request that is sent late does more harm than one that fails and is repeated
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	}
	if c.Embedded {
		options = append(options, nats.MaxReconnects(4))
	}
	if c.Token != "" {
		options = append(options, nats.Token(c.Token))
	} else if c.User != "" {
		options = append(options, nats.UserInfo(c.User, c.Password))
	}
	for _, file := range []string{c.Creds, c.NKey, c.CA, c.Cert, c.Key} {
		if _, err := os.Stat(file); file != "" && err != nil {
			return nil, problem.New("cannot read a credentials or TLS file: %w; check its path", errors.Unwrap(err))
		}
	}
	if c.Creds != "" {
		options = append(options, nats.UserCredentials(c.Creds))
	}
	if c.NKey != "" {
		option, err := nats.NkeyOptionFromSeed(c.NKey)
		if err != nil {
			return nil, problem.New("%s holds no NKey seed; check the file", c.NKey)
		}
		options = append(options, option)
	}
	if c.CA != "" {
		options = append(options, nats.RootCAs(c.CA))
	}
	if c.Cert != "" {
		options = append(options, nats.ClientCert(c.Cert, c.Key))
	}
	if c.Domain != "" {
		options = append(options, wire.InDomain(c.Domain))
	}
	if c.Inbox != "" {
		options = append(options, inboxPrefix(c.Inbox))
	}
	nc, err := nats.Connect(c.URL, append(options, more...)...)
	switch {
	case problem.Is(err):
		return nil, err
	case err != nil && strings.HasPrefix(err.Error(), "parse "): // it quotes the URL
		return nil, problem.New("the broker's address is not a URL; write it as in nats://127.0.0.1:4222")
	case err != nil:
		return nil, fmt.Errorf("cannot connect to %s: %w; check that the broker is up, and the address and credentials", c.Address(), err)
	}
	return nc, nil
}

var plainSubject = regexp.MustCompile(`^[^.*>\s]+(\.[^.*>\s]+)*$`)

func inboxPrefix(prefix string) nats.Option {
	return func(o *nats.Options) error {
		if first, _, _ := strings.Cut(prefix, "."); !plainSubject.MatchString(prefix) || first == "zealot" {
			return problem.New("%q cannot be an inbox prefix; give a subject without wildcards and outside zealot.>, such as _INBOX_lab", prefix)
		}
		return nats.CustomInboxPrefix(prefix)(o)
	}
}
