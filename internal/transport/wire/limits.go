package wire

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// Codes of the server's errors.
const (
	accountOutOfRoom = 10002
	noSuitableServer = 10005 // in a cluster, also for want of room
	serverOutOfRoom  = 10023
	tooManyConsumers = 10026
	tooManyStreams   = 10027
	outOfMemory      = 10028
	outOfDisk        = 10047
	noCluster        = 10074
	storeFailed      = 10077
	limitRequired    = 10113
	limitTooHigh     = 10122
	tooManyRequests  = 10167
)

// smallStream is the room that a stream gets beyond what it is known to hold.
const smallStream = 256 << 10

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, api.ErrorCode)
}

// IsFull reports whether a stream refused a message for want of room, or because its subject has one waiting.
func IsFull(err error) bool { return hasCode(err, storeFailed, tooManyRequests) }

// IsOverQuota reports whether the server or the account has no room for a message or a stream.
func IsOverQuota(err error) bool {
	const noRoom = "insufficient"
	if hasCode(err, noSuitableServer) {
		return strings.Contains(err.Error(), noRoom)
	}
	return hasCode(err, accountOutOfRoom, serverOutOfRoom, outOfMemory, outOfDisk, limitTooHigh)
}

// LacksServers reports whether the broker has too few servers for a stream's replicas.
func LacksServers(err error) bool { return hasCode(err, noSuitableServer, noCluster) }

// HasTooManyStreams reports whether the account may have no more streams, or no more consumers.
func HasTooManyStreams(err error) bool { return hasCode(err, tooManyStreams, tooManyConsumers) }

// IsOutOfRoom reports whether a message was refused, and will be until something is deleted or a limit is raised.
func IsOutOfRoom(err error) bool {
	return IsOverQuota(err) || (hasCode(err, storeFailed) && strings.Contains(err.Error(), "maximum bytes"))
}

// createStream gives the stream the limit only where the account wants one, as a limit reserves that much of its quota.
func createStream(ctx context.Context, js jetstream.JetStream, limit int64, config jetstream.StreamConfig) (jetstream.Stream, error) {
	s, err := js.CreateStream(ctx, config)
	if hasCode(err, limitRequired) {
		config.MaxBytes = limit
		return js.CreateStream(ctx, config)
	}
	return s, err
}

// CreateBucket returns the experiment's object store, with room for so many more bytes.
func CreateBucket(ctx context.Context, js jetstream.JetStream, config jetstream.ObjectStoreConfig, size int64) (jetstream.ObjectStore, error) {
	store, err := js.CreateOrUpdateObjectStore(ctx, config)
	if !hasCode(err, limitRequired) {
		return store, err
	}
	config.MaxBytes = size + size/16 + smallStream
	if earlier, err := js.Stream(ctx, "OBJ_"+config.Bucket); err == nil { // an upload that was cut short leaves its chunks
		config.MaxBytes += int64(earlier.CachedInfo().State.Bytes)
	}
	return js.CreateOrUpdateObjectStore(ctx, config)
}
