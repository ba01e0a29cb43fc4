package main

import (
	"os"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/transport/broker"
)

func brokerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "broker",
		Short: "Run a JetStream server, for those who have none",
		Long: `Run a JetStream server, for those who have none.

To listen beyond loopback it needs authentication: NATS_TOKEN, or NATS_USER and NATS_PASSWORD.`,
		Example: "  zealot broker --listen 127.0.0.1:4222 --store broker-data",
		Args:    cobra.NoArgs,
	}
	o, s, flags := broker.Options{}, serviceFlags(cmd), cmd.Flags()
	flags.StringVar(&o.Listen, "listen", "127.0.0.1:4222", "the address for clients")
	flags.StringVar(&o.Store, "store", "", "the folder for its data")
	flags.StringVar(&o.Token, "token", "", "the token that clients must give; safer as NATS_TOKEN")
	flags.StringVar(&o.TLSCert, "tlscert", "", "serve TLS with this certificate")
	flags.StringVar(&o.TLSKey, "tlskey", "", "the certificate's key")
	_ = cmd.MarkFlagRequired("store")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		o.User, o.Password = os.Getenv("NATS_USER"), os.Getenv("NATS_PASSWORD")
		o.Log = s.logger()
		if o.Token == "" {
			o.Token = os.Getenv("NATS_TOKEN")
		}
		server, err := broker.Start(o)
		if err != nil {
			return err
		}
		defer server.Stop()
		s.registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "zealot_broker_connections", Help: "Open client connections."},
			func() float64 { return float64(server.Clients()) }))
		stop, err := s.monitor(func() ([]string, bool) {
			if !server.Healthy() {
				return []string{"JetStream has stopped; see the log, and check that the store's disk has room"}, false
			}
			return nil, true
		})
		if err != nil {
			return err
		}
		defer stop()
		o.Log.Info("listening", "url", server.URL())
		<-cmd.Context().Done()
		o.Log.Info("stopping")
		return nil
	}
	return cmd
}
