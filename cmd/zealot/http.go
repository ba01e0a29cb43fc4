package main

import (
	"fmt"
	"net"
	"net/http"
	"strconv"
	"time"

	"github.com/zealot-sim/zealot/internal/transport/broker"
)

// serveHTTP returns the address that it has got, and serves until stop is called.
func serveHTTP(listen string, handler http.Handler) (address string, stop func(), err error) {
	host, port, _, err := broker.SplitListen(listen)
	if err != nil {
		return "", nil, err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
	if err != nil {
		return "", nil, fmt.Errorf("%w; choose another address", err)
	}
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }()
	return listener.Addr().String(), func() { _ = server.Close() }, nil
}
