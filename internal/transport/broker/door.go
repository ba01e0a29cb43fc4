package broker

import (
	"crypto/subtle"
	"net"

	"github.com/nats-io/nats-server/v2/server"
)

// door checks a token as the server itself would, and tells of each client from outside the process.
type door struct {
	token     string
	onVisitor func()
}

func (d door) Check(c server.ClientAuthentication) bool {
	if subtle.ConstantTimeCompare([]byte(c.GetOpts().Token), []byte(d.token)) != 1 {
		return false
	}
	if _, outside := c.RemoteAddress().(*net.TCPAddr); outside {
		d.onVisitor()
	}
	return true
}
