package broker_test

import (
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/transport/broker"
)

func start(t *testing.T, o broker.Options) *broker.Server {
	t.Helper()
	o.Listen = "127.0.0.1:0"
	server, err := broker.Start(o)
	testkit.Check(t, err)
	t.Cleanup(server.Stop)
	return server
}

func TestOnlyLoopbackMayGoWithoutAuthentication(t *testing.T) {
	for _, o := range []broker.Options{
		{Listen: "4222"}, {Listen: ":4222"}, {Listen: "localhost:0"}, {Listen: "[::1]:4222"},
		{Listen: "0.0.0.0:4222", Token: "made-up"}, {Listen: "0.0.0.0:4222", User: "lab", Password: "made-up"},
	} {
		testkit.Check(t, o.Check())
	}
	for _, o := range []broker.Options{{Listen: "0.0.0.0:4222"}, {Listen: "[::]:4222"}, {Listen: "lab.test:4222", User: "lab"}} {
		testkit.Fails(t, o.Check(), "without authentication")
	}
	for _, address := range []string{"", "localhost", "127.0.0.1:65536", "127.0.0.1:-1"} {
		testkit.Fails(t, broker.Options{Listen: address}.Check(), "not an address")
	}
}

func TestAStoreHasOneBroker(t *testing.T) {
	o := broker.Options{Listen: "127.0.0.1:0", Store: t.TempDir()}
	first := testkit.Must(broker.Start(o))
	_, err := broker.Start(o)
	testkit.Fails(t, err, "another broker is using")

	first.Stop()
	if !start(t, o).Healthy() {
		t.Error("the next broker is not healthy")
	}
}

func TestOnlyClientsFromOutsideAreVisitors(t *testing.T) {
	var visitors atomic.Int32
	server := start(t, broker.Options{Store: t.TempDir(), Token: "made-up", OnVisitor: func() { visitors.Add(1) }})
	testkit.Must(server.Connect()).Close()
	_, err := broker.Client{URL: server.URL(), Token: "wrong"}.Connect()
	testkit.Fails(t, err, "Authorization")
	if visitors.Load() != 0 {
		t.Fatal("a client within the process, or one that was refused, counts as a visitor")
	}

	testkit.Must(server.Client().Connect()).Close()
	if visitors.Load() != 1 {
		t.Errorf("there were %d visitors", visitors.Load())
	}
}

func TestNoErrorHoldsASecret(t *testing.T) {
	address := strings.TrimPrefix(start(t, broker.Options{Store: t.TempDir(), Token: "made-up"}).URL(), "nats://")
	for _, url := range []string{
		"nats://s3cr3t@" + address, "lab:s3cr3t@" + address, "nats://lab:s3cr3t%zz@" + address,
		"nats://s3cr3t@" + address + ", nats://lab:s3cr3t@" + address,
	} {
		if _, err := (broker.Client{URL: url}).Connect(); err == nil || strings.Contains(err.Error(), "s3cr3t") {
			t.Errorf("%s gives the error %v", url, err)
		}
	}
}

func TestARoomHoldsTheAddressUntilItIsClosed(t *testing.T) {
	dir := t.TempDir()
	client := broker.Client{URL: "nats://127.0.0.1:1", Token: "made-up"}
	room := testkit.Must(broker.OpenRoom(dir))
	testkit.Check(t, room.Publish(client))
	if found, ok := broker.Find(dir); !ok || found != client {
		t.Errorf("the room has %+v", found)
	}
	if mode := testkit.Must(os.Stat(filepath.Join(dir, ".broker", "address.json"))).Mode(); mode.Perm() != 0o600 {
		t.Errorf("the token is in a file of the mode %v", mode)
	}

	room.Close()
	if left := testkit.Must(os.ReadDir(dir)); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestANewRoomForgetsAKilledProcess(t *testing.T) {
	dir := t.TempDir()
	killed := testkit.Must(broker.OpenRoom(dir))
	defer killed.Close()
	testkit.Check(t, killed.Publish(broker.Client{URL: "nats://127.0.0.1:1"}))

	defer testkit.Must(broker.OpenRoom(dir)).Close()
	if found, ok := broker.Find(dir); ok {
		t.Errorf("the room has %+v", found)
	}
}
