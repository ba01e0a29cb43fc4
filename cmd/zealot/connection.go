package main

import (
	"cmp"
	"context"
	"os"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/app/source"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/transport/broker"
)

// connection holds the flags that say how to reach a broker.
type connection struct{ broker.Client }

func connectionFlags(cmd *cobra.Command, usage string) *connection {
	c, flags := new(connection), cmd.Flags()
	flags.StringVar(&c.URL, "nats", "", usage)
	flags.StringVar(&c.Token, "token", "", "token; safer as NATS_TOKEN, as are NATS_USER and NATS_PASSWORD")
	flags.StringVar(&c.Creds, "creds", "", "credentials file (NATS_CREDS)")
	flags.StringVar(&c.NKey, "nkey", "", "NKey seed file (NATS_NKEY)")
	flags.StringVar(&c.CA, "tlsca", "", "certificate authority file (NATS_CA)")
	flags.StringVar(&c.Cert, "tlscert", "", "client certificate file (NATS_CERT)")
	flags.StringVar(&c.Key, "tlskey", "", "client key file (NATS_KEY)")
	flags.StringVar(&c.Domain, "js-domain", "", "the JetStream domain, such as that of a leaf node's hub (NATS_JS_DOMAIN)")
	flags.StringVar(&c.Inbox, "inbox-prefix", "", "get replies under this subject, in place of _INBOX (NATS_INBOX_PREFIX)")
	return c
}

const natsUsage = "the broker's URL; several with commas (NATS_URL)"

// client completes the flags from the environment. That is done after parsing, so that no help text shows a secret.
func (c *connection) client() (broker.Client, error) {
	client := c.Client
	for name, setting := range map[string]*string{
		"URL": &client.URL, "TOKEN": &client.Token, "USER": &client.User, "PASSWORD": &client.Password, "CREDS": &client.Creds,
		"NKEY": &client.NKey, "CA": &client.CA, "CERT": &client.Cert, "KEY": &client.Key,
		"JS_DOMAIN": &client.Domain, "INBOX_PREFIX": &client.Inbox,
	} {
		*setting = cmp.Or(*setting, os.Getenv("NATS_"+name))
	}
	if client.URL == "" {
		return client, problem.New("no broker is named; give --nats URL or set NATS_URL. `zealot broker` starts one")
	}
	return client, nil
}

func (c *connection) connect(options ...nats.Option) (*nats.Conn, error) {
	client, err := c.client()
	if err != nil {
		return nil, err
	}
	return client.Connect(options...)
}

// openSource finds the experiment that `tail` or `watch` is to follow.
func (c *connection) openSource(ctx context.Context, argument string) (*source.Source, error) {
	return source.Open(ctx, argument, source.Surroundings{
		BrokerNamed:   c.URL != "",
		BrokerImplied: os.Getenv("NATS_URL") != "",
		Connect:       func() (*nats.Conn, error) { return c.connect() },
		Notice:        notice,
	})
}
