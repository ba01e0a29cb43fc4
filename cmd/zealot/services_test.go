package main

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
	"go.yaml.in/yaml/v3"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// stockServer is the path of the unchanged nats-server, built from its module.
var stockServer = sync.OnceValue(func() string {
	return strings.TrimSpace(string(testkit.Must(exec.Command("go", "tool", "-n", "nats-server").Output())))
})

func startStock(t testing.TB, address, store, settings string) *process {
	file := testkit.Write(t.TempDir(), "nats.conf", fmt.Sprintf("listen: %q\njetstream {store_dir: %q}\n%s", address, store, settings))
	return prepare(t, stockServer(), "-c", file).start().says("Server is ready")
}

func startBroker(t testing.TB) (url string) {
	address := freeAddress()
	start(t, "broker", "--listen", address, "--store", t.TempDir()).says("listening")
	return "nats://" + address
}

// streams returns -1 while the broker cannot say.
func streams(url string) int {
	nc, err := nats.Connect(url)
	if err != nil {
		return -1
	}
	defer nc.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	names, count := wire.JetStream(nc).StreamNames(ctx), 0
	for range names.Name() {
		count++
	}
	if names.Err() != nil {
		return -1
	}
	return count
}

func get(url, host string) (status int, body string) {
	request := testkit.Must(http.NewRequest(http.MethodGet, url, nil))
	request.Host = host
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, ""
	}
	defer response.Body.Close()
	return response.StatusCode, string(testkit.Must(io.ReadAll(response.Body)))
}

func answers(url string, want int) func() bool {
	return func() bool { status, _ := get(url, ""); return status == want }
}

func TestServicesStartInAnyOrderAndKeepSecrets(t *testing.T) {
	t.Parallel()
	const secret = "s3cr3t-t0ken"
	village, want, root := filepath.Join(testkit.Root(), "examples", "village", "study.yaml"), filepath.Join(t.TempDir(), "want"), t.TempDir()
	execZealot(t, "run", village, "-o", want)
	address, metrics := freeAddress(), freeAddress()
	url := "nats://" + secret + "@" + address
	runner := start(t, "runner", "--nats", url, "--metrics", metrics, "--log-format", "json")
	testkit.Eventually(t, "the runner is unhealthy", answers("http://"+metrics+"/healthz", http.StatusServiceUnavailable))
	absent := start(t, "status", "--nats", url)
	absent.fails(1, "cannot connect to nats://"+address)
	start(t, "broker", "--listen", "0.0.0.0:0", "--store", t.TempDir()).fails(2, "without authentication")
	broker := start(t, "broker", "--listen", address, "--store", t.TempDir(), "--token", secret, "-v").says("listening")
	start(t, "broker", "--listen", address, "--store", t.TempDir()).fails(1, "address is free")
	start(t, "status", "--nats", address).fails(1, "Authorization")
	testkit.Eventually(t, "the runner is healthy", answers("http://"+metrics+"/healthz", http.StatusOK))

	submit := start(t, "submit", village, "--nats", url, "--wait").says("Queued")
	if status := rowsOf(t, "status", "--nats", url)[0]; status["waiting_for"] != "no sink" || status.Number("runners") != 1 {
		t.Errorf("the status is %v", status)
	}
	start(t, "submit", village, "--nats", url, "--set", "seed=2").fails(2, "another spec")
	sink := prepare(t, "zealot", "sink", "-o", root)
	sink.Env = append(sink.Env, "NATS_URL="+address, "NATS_TOKEN="+secret)
	sink.start()
	submit.output()
	testkit.SameFiles(t, filepath.Join(root, "village"), want)
	if _, body := get("http://"+metrics+"/metrics", ""); !strings.Contains(body, fmt.Sprintln("zealot_runner_tasks_total", len(testkit.Must(config.Load(village)).Tasks))) {
		t.Errorf("the metrics are\n%s", body)
	}
	start(t, "cancel", "village", "--nats", url).fails(2, "no experiment named")

	// run --nats writes its own folder, whatever sinks are about.
	own := filepath.Join(t.TempDir(), "own")
	execZealot(t, "run", village, "-o", own, "--nats", url)
	testkit.SameFiles(t, own, want)
	if n := streams(url); n != 0 {
		t.Errorf("%d streams are left", n)
	}
	for _, p := range []*process{runner, sink, broker, submit, absent} {
		if p.signal(syscall.SIGTERM); p != absent {
			p.output()
		}
		if strings.Contains(p.stderr.String(), secret) {
			t.Errorf("the log holds the secret:\n%s", &p.stderr)
		}
	}
	for line := range strings.Lines(runner.stderr.String()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("the log line %q is not JSON", line)
		}
	}
}

func TestAStockServerWithTLSCredentialsAndSmallMessages(t *testing.T) {
	t.Parallel()
	dir, key := t.TempDir(), testkit.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}, IsCA: true, BasicConstraintsValid: true}
	pemFile := func(kind string, der []byte) string {
		return testkit.Write(dir, kind, string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	certFile, keyFile := pemFile("CERTIFICATE", testkit.Must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))), pemFile("PRIVATE KEY", testkit.Must(x509.MarshalPKCS8PrivateKey(key)))

	operator, system, account, user := testkit.Must(nkeys.CreateOperator()), testkit.Must(nkeys.CreateAccount()), testkit.Must(nkeys.CreateAccount()), testkit.Must(nkeys.CreateUser())
	id := func(pair nkeys.KeyPair) string { return testkit.Must(pair.PublicKey()) }
	claims := jwt.NewAccountClaims(id(account))
	claims.Limits.JetStreamLimits = jwt.JetStreamLimits{MemoryStorage: -1, DiskStorage: -1, Streams: -1, Consumer: -1}
	creds := testkit.Must(jwt.FormatUserConfig(testkit.Must(jwt.NewUserClaims(id(user)).Encode(account)), testkit.Must(user.Seed())))
	address := freeAddress()
	startStock(t, address, t.TempDir(), fmt.Sprintf("max_payload: 65536\ntls {cert_file: %q, key_file: %q, verify: true, ca_file: %[1]q}\n"+
		"operator: %[3]s\nsystem_account: %s\nresolver: MEMORY\nresolver_preload {%[4]s: %s, %s: %s}", certFile, keyFile,
		testkit.Must(jwt.NewOperatorClaims(id(operator)).Encode(operator)), id(system), testkit.Must(jwt.NewAccountClaims(id(system)).Encode(operator)),
		id(account), testkit.Must(claims.Encode(operator))))

	want, _ := simulate(t, twoScenarios)
	got, _ := simulate(t, twoScenarios, "--nats", "tls://"+address, "--tlsca", certFile, "--tlscert", certFile, "--tlskey", keyFile, "--creds", testkit.Write(dir, "user.creds", string(creds)))
	testkit.SameFiles(t, got, want)
}

// No image is run here: the commands that compose.yaml lists run as local processes, with their addresses and folders
// moved to this test's own.
func TestTheCommandsOfTheComposeFile(t *testing.T) {
	t.Parallel()
	var compose struct {
		Services map[string]struct {
			User           string
			Command, Ports []string
			Environment    map[string]string
			Healthcheck    struct{ Test []string }
		}
	}
	testkit.Check(t, yaml.Unmarshal(testkit.Must(os.ReadFile(filepath.Join(testkit.Root(), "compose.yaml"))), &compose))
	port := func() string { return strings.TrimPrefix(freeAddress(), "127.0.0.1:") }
	clients, monitor, data, results := port(), port(), t.TempDir(), t.TempDir()
	for _, name := range []string{"volumes", "nats", "runner", "runner", "sink", "sink", "submit"} {
		s := compose.Services[name]
		local := strings.NewReplacer("nats://nats:", "nats://127.0.0.1:", "0.0.0.0", "127.0.0.1", "4222", clients, "8222", monitor, "9100", port(), "/data", data, "/results", results)
		if s.User != "10001:10001" || slices.ContainsFunc(s.Ports, func(p string) bool { return !strings.HasPrefix(p, "127.0.0.1:") }) {
			t.Errorf("%s runs as %q and opens %v", name, s.User, s.Ports)
		}
		p := prepare(t, map[bool]string{true: stockServer(), false: "zealot"}[name == "nats"], strings.Split(local.Replace(strings.Join(s.Command, "\n")), "\n")...)
		for key, value := range s.Environment {
			p.Env = append(p.Env, key+"="+local.Replace(value))
		}
		if check := s.Healthcheck.Test; p.start() != nil && check != nil {
			testkit.Eventually(t, name+" is healthy", answers(local.Replace(check[len(check)-1]), http.StatusOK))
		} else {
			p.output()
		}
	}
	execZealot(t, "verify", filepath.Join(results, "paper"))
}

func TestYourOwnModelThroughServicesAndAnArchive(t *testing.T) {
	t.Parallel()
	spec, url, root, scratch := testkit.Data("engine2/study.yaml"), startBroker(t), t.TempDir(), t.TempDir()
	start(t, "runner", "--nats", url)
	start(t, "sink", "--nats", url, "-o", root).says("started")
	execZealot(t, "submit", spec, "--nats", url, "--wait")
	execZealot(t, "run", spec, "-o", filepath.Join(scratch, "local"))
	testkit.SameFiles(t, filepath.Join(root, "engine2"), filepath.Join(scratch, "local"))

	archive := filepath.Join(scratch, "engine2.zip")
	execZealot(t, "archive", filepath.Join(root, "engine2"), "-o", archive)
	start(t, "run", archive, "-o", filepath.Join(scratch, "again")).says("The rows match the archive's").output()

	late := testkit.Write(scratch, "late.yaml",
		`{graph: {model: complete, n: 2000}, initial: {opinion: 0}, rule: rate, rate: "to == 0 ? 0 : share < 0.5 ? 1 : -8"}`)
	start(t, "submit", late, "--nats", url, "--wait").fails(2, "late failed: scenario default, run")
}
