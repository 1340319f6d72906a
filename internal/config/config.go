// Package config reads and checks the HULLTOUR_* environment variables.
package config

import (
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"runtime"
	"time"

	"github.com/kelseyhightower/envconfig"
)

// The variables that error messages elsewhere have to name.
const (
	NATSURLVariable     = "HULLTOUR_NATS_URL"
	DatabaseURLVariable = "HULLTOUR_DATABASE_URL"
	TimeoutVariable     = "HULLTOUR_TIMEOUT"
	APITokenVariable    = "HULLTOUR_API_TOKEN"
)

// Config holds every setting. A variable that is set but empty counts as unset.
//
// The tags spell each name in full: given a prefix, envconfig would fall back
// to the bare name, and pick up another program's DATABASE_URL.
type Config struct {
	NATSURL     string `envconfig:"HULLTOUR_NATS_URL" desc:"The broker, such as nats://user:password@host:4222 or tls://host:4222; separate a cluster's URLs with commas."`
	DatabaseURL string `envconfig:"HULLTOUR_DATABASE_URL" desc:"Postgres, such as postgres://user:password@host/db?sslmode=verify-full. With neither URL set, embedded servers are used."`
	DataDir     string `envconfig:"HULLTOUR_DATA_DIR" desc:"Where the embedded servers keep their data. Default: the user's data folder."`

	Timeout Duration `envconfig:"HULLTOUR_TIMEOUT" desc:"How long a server may be silent before a call to it fails, at least 1s. A transfer that makes progress has no limit. Default: 10s."`

	APIToken string `envconfig:"HULLTOUR_API_TOKEN" desc:"What clients of hulltour serve must send as a bearer token. Without one it listens on loopback only."`

	NATSInbox string `envconfig:"HULLTOUR_NATS_INBOX" desc:"The subject below which NATS answers, for a user who may subscribe to no other. Default: _INBOX."`
	NATSCreds File   `envconfig:"HULLTOUR_NATS_CREDS" desc:"A NATS credentials file, or a file with an NKey seed."`
	NATSCA    File   `envconfig:"HULLTOUR_NATS_CA" desc:"PEM certificates to trust for NATS in place of the system's."`
	NATSCert  File   `envconfig:"HULLTOUR_NATS_CERT" desc:"A PEM client certificate for NATS."`
	NATSKey   File   `envconfig:"HULLTOUR_NATS_KEY" desc:"The PEM key of that certificate."`

	Replicas      Count `envconfig:"HULLTOUR_REPLICAS" desc:"Copies of the queue in a NATS cluster, 1 to 5. Default: as the queue has; for a new one 3 where the cluster allows, else 1."`
	MaxQueueBytes Bytes `envconfig:"HULLTOUR_MAX_QUEUE_BYTES" desc:"Size at which a priority's stream, or the store of large files, makes submit wait. A new queue keeps it as its limit for all clients. Default: the queue's limit, else the server's allowance."`

	ReplayWindow Duration `envconfig:"HULLTOUR_REPLAY_WINDOW" desc:"How long after its submission NATS keeps a finished job, for repair; 0s keeps none. Give every worker the same. Default: 24h."`
	ReplayBytes  Bytes    `envconfig:"HULLTOUR_REPLAY_BYTES" desc:"The most that such jobs take up in each priority's stream, and in the store of large files. Default: 512MiB."`

	Concurrency   Count     `envconfig:"HULLTOUR_CONCURRENCY" desc:"Jobs that one worker solves at once. Default: the cores."`
	MaxHeldBytes  Bytes     `envconfig:"HULLTOUR_MAX_HELD_BYTES" desc:"Input that one worker holds at once, which bounds its memory; a larger job runs alone. Default: 64MiB."`
	MaxAttempts   Count     `envconfig:"HULLTOUR_MAX_ATTEMPTS" desc:"Workers that may die with a job in hand before it fails, at least 2. Default: 4."`
	Lease         Duration  `envconfig:"HULLTOUR_LEASE" desc:"How long a worker may be silent before its jobs go to another, at least 1s. Give every worker the same. Default: 15s."`
	ShutdownGrace Duration  `envconfig:"HULLTOUR_SHUTDOWN_GRACE" desc:"How long running jobs get to finish after SIGTERM before they are handed back. Default: 5s."`
	WorkerName    string    `envconfig:"HULLTOUR_WORKER_NAME" desc:"The worker's name in results and logs. Default: host name and process id."`
	MetricsAddr   string    `envconfig:"HULLTOUR_METRICS_ADDR" desc:"Where a worker serves /metrics, /healthz and /readyz, such as 127.0.0.1:9090. Default: nowhere."`
	LogLevel      LogLevel  `envconfig:"HULLTOUR_LOG_LEVEL" desc:"debug, info, warn or error. Default: info."`
	LogFormat     LogFormat `envconfig:"HULLTOUR_LOG_FORMAT" desc:"text or json. Default: text."`
}

// Default returns the settings of an empty environment.
func Default() Config {
	return Config{
		Concurrency:   Count(runtime.GOMAXPROCS(0)),
		Timeout:       Duration(10 * time.Second),
		MaxHeldBytes:  64 << 20,
		MaxAttempts:   4,
		ReplayWindow:  Duration(24 * time.Hour),
		ReplayBytes:   512 << 20,
		Lease:         Duration(15 * time.Second),
		ShutdownGrace: Duration(5 * time.Second),
		LogLevel:      LogLevel(slog.LevelInfo),
		LogFormat:     TextLogs,
	}
}

// Load reads the environment. An error names the variable at fault and never
// quotes a URL, which may hold a password.
func Load() (Config, error) {
	c := Default()
	if err := envconfig.Process("", &c); err != nil {
		if bad, ok := errors.AsType[*envconfig.ParseError](err); ok {
			if bad.TypeName == reflect.TypeFor[File]().String() { // the value may be the secret in place of its path
				return Config{}, fmt.Errorf("%s names no file that can be read: %w", bad.KeyName, bad.Err)
			}
			return Config{}, fmt.Errorf("%s=%q: %w", bad.KeyName, bad.Value, bad.Err)
		}
		return Config{}, err
	}
	if err := c.check(); err != nil {
		return Config{}, err
	}
	return c, nil
}

// Embedded reports whether neither URL is set, which selects the embedded servers.
func (c Config) Embedded() bool { return c.NATSURL == "" && c.DatabaseURL == "" }

// NeedNATS returns an error that names the variable if only the database is set.
func (c Config) NeedNATS() error {
	return needBoth(c.NATSURL == "" && !c.Embedded(), NATSURLVariable, DatabaseURLVariable)
}

// NeedDatabase returns an error that names the variable if only the broker is set.
func (c Config) NeedDatabase() error {
	return needBoth(c.DatabaseURL == "" && !c.Embedded(), DatabaseURLVariable, NATSURLVariable)
}

func needBoth(lacking bool, missing, present string) error {
	if !lacking {
		return nil
	}
	return fmt.Errorf("%s is not set: set it too, or unset %s to use the embedded servers", missing, present)
}
