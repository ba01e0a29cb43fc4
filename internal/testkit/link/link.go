// Package link is a TCP proxy on loopback that behaves like a long, slow or broken network, for tests and the benchmark.
package link

import (
	"net"
	"sync"
	"sync/atomic"
	"time"
)

const (
	chunkBytes = 256 << 10
	mostChunks = 1024 // on their way in one direction of a connection
)

// Link passes each connection on to one address. Its methods may be called at any time.
type Link struct {
	listener net.Listener
	target   string
	passing  sync.WaitGroup

	roundTrip, rate atomic.Int64
	stalledUntil    atomic.Pointer[time.Time]

	mutex       sync.Mutex
	connections map[net.Conn]bool
	cutUntil    time.Time
}

// Open starts a link to the target, without delay or limit.
func Open(target string) (*Link, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	l := &Link{listener: listener, target: target, connections: map[net.Conn]bool{}}
	l.Stall(0)
	l.passing.Go(l.accept)
	return l, nil
}

// Address returns where clients connect.
func (l *Link) Address() string { return l.listener.Addr().String() }

// Delay holds all data for half the round trip, in each direction.
func (l *Link) Delay(roundTrip time.Duration) { l.roundTrip.Store(int64(roundTrip)) }

// Limit lets each connection carry only so many bytes a second in each direction; 0 means any number.
func (l *Link) Limit(bytesPerSecond int64) { l.rate.Store(bytesPerSecond) }

// Stall passes nothing for a while, and closes and loses nothing.
func (l *Link) Stall(d time.Duration) { l.stalledUntil.Store(new(time.Now().Add(d))) }

// Cut closes every connection, which loses the data on their way, and refuses new ones for a while.
func (l *Link) Cut(d time.Duration) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.cutUntil = time.Now().Add(d)
	for c := range l.connections {
		_ = c.Close()
	}
	clear(l.connections)
}

// Close ends the link and its connections.
func (l *Link) Close() {
	_ = l.listener.Close()
	l.Stall(0)
	l.Cut(time.Hour)
	l.passing.Wait()
}

func (l *Link) accept() {
	for {
		client, err := l.listener.Accept()
		if err != nil {
			return
		}
		server, err := net.Dial("tcp", l.target)
		if err != nil {
			_ = client.Close()
			continue
		}
		l.join(client, server)
	}
}

func (l *Link) join(client, server net.Conn) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if time.Now().Before(l.cutUntil) {
		_, _ = client.Close(), server.Close()
		return
	}
	for from, to := range map[net.Conn]net.Conn{client: server, server: client} {
		l.connections[from] = true
		chunks := make(chan chunk, mostChunks)
		l.passing.Go(func() { l.read(from, chunks) })
		l.passing.Go(func() { l.write(to, chunks) })
	}
}

// chunk is some data on its way.
type chunk struct {
	memory *[chunkBytes]byte
	length int
	due    time.Time
}

var spare = sync.Pool{New: func() any { return new([chunkBytes]byte) }}

// read takes nothing while the link is stalled or at its limit, so that the sender feels it.
func (l *Link) read(from net.Conn, chunks chan<- chunk) {
	defer close(chunks)
	for {
		memory := spare.Get().(*[chunkBytes]byte)
		length, err := from.Read(memory[:])
		if err != nil {
			return
		}
		for time.Now().Before(*l.stalledUntil.Load()) {
			time.Sleep(10 * time.Millisecond)
		}
		if rate := l.rate.Load(); rate > 0 {
			time.Sleep(time.Duration(int64(length) * int64(time.Second) / rate))
		}
		chunks <- chunk{memory, length, time.Now().Add(time.Duration(l.roundTrip.Load() / 2))}
	}
}

func (l *Link) write(to net.Conn, chunks <-chan chunk) {
	defer to.Close()
	for c := range chunks {
		time.Sleep(time.Until(c.due))
		if _, err := to.Write(c.memory[:c.length]); err != nil {
			_ = to.Close() // so that the other direction ends, and with it this one
		}
		spare.Put(c.memory)
	}
}
