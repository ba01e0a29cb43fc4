package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// Denial returns an error if the server has last refused the connection a subject that Zealot cannot do without.
// It tells of that only so: the request itself just gets no answer.
func Denial(nc *nats.Conn) error {
	action, subject, ok := violation(nc.LastError())
	inbox, _, _ := strings.Cut(nc.NewInbox(), ".")
	switch first, _, _ := strings.Cut(subject, "."); {
	case !ok:
	case action == "subscribe to" && first == inbox:
		return fmt.Errorf("the broker does not let this user subscribe to %s.> for replies; allow that, "+
			"or give a prefix that it may use with --inbox-prefix", inboxPrefix(nc))
	case first == "$JS" || first == "$O" || first == "zealot":
		return fmt.Errorf("the broker does not let this user %s %s; allow it %s", action, subject, neededFor(subject))
	}
	return nil
}

// LiveDenial is Denial for those who need no more than the experiment's live subjects.
func LiveDenial(nc *nats.Conn, n Name) error {
	if _, subject, _ := violation(nc.LastError()); !strings.HasPrefix(subject, n.Subject("live", "")) {
		return nil
	}
	return Denial(nc)
}

func inboxPrefix(nc *nats.Conn) string {
	inbox := nc.NewInbox()
	return inbox[:strings.LastIndexByte(inbox, '.')]
}

// neededFor returns the permission that covers a subject.
func neededFor(subject string) string {
	for _, token := range []string{".API.", ".ACK.", ".FC."} {
		if before, _, found := strings.Cut(subject, token); found && strings.HasPrefix(subject, "$JS.") {
			return before + token + ">"
		}
	}
	first, _, _ := strings.Cut(subject, ".")
	return first + ".>"
}

// violation reads an error such as `Permissions Violation for Publish to "a.b"`.
func violation(err error) (action, subject string, ok bool) {
	if !errors.Is(err, nats.ErrPermissionViolation) {
		return "", "", false
	}
	before, rest, _ := strings.Cut(err.Error(), `"`)
	subject, _, _ = strings.Cut(rest, `"`)
	if strings.Contains(before, "Subscription") {
		return "subscribe to", subject, true
	}
	return "publish on", subject, true
}

// Closed returns an error if the connection is closed, which no waiting can mend.
func Closed(nc *nats.Conn) error {
	switch cause := nc.LastError(); {
	case !nc.IsClosed():
		return nil
	case cause != nil:
		return fmt.Errorf("the broker has closed the connection for good (%w); see its log, and start again", cause)
	}
	return nats.ErrConnectionClosed
}

// Guard returns a context that also ends at a Denial, or when the connection is Closed. The function releases it, and returns that
// cause if there is one, and else its argument.
func Guard(parent context.Context, nc *nats.Conn) (_ context.Context, done func(error) error) {
	ctx, cancel := context.WithCancelCause(parent)
	broken := func() error { return errors.Join(Denial(nc), Closed(nc)) }
	go func() {
		for Sleep(ctx, 50*time.Millisecond) {
			if err := broken(); err != nil {
				cancel(err)
			}
		}
	}()
	return ctx, func(err error) error {
		cause := context.Cause(ctx)
		cancel(nil)
		switch {
		case err == nil || parent.Err() != nil:
			return err
		case cause != nil:
			return cause
		}
		return cmp.Or(broken(), err)
	}
}
