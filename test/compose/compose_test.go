// Package compose checks docker-compose.yml and the Dockerfile as far as that
// can be done without a container engine.
package compose

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/compose-spec/compose-go/v2/cli"
	"github.com/compose-spec/compose-go/v2/types"
	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/hulltour/hulltour/internal/config"
	"github.com/hulltour/hulltour/internal/queue"
	"github.com/hulltour/hulltour/internal/testkit/services"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
	"github.com/hulltour/hulltour/internal/web"
)

// The first would be a number with a unit to NATS, were it not quoted.
var passwords = []string{"NATS_PASSWORD=12e4", "POSTGRES_PASSWORD=0123abcd"}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func load(t *testing.T, variables ...string) (*types.Project, error) {
	path := filepath.Join(shareddata.ModuleRoot(t), "docker-compose.yml")
	return must(cli.NewProjectOptions([]string{path}, cli.WithEnv(variables)))(t).LoadProject(t.Context())
}

func workerSettings(t *testing.T, project *types.Project) config.Config {
	return settingsOf(t, project.Services["worker"])
}

// settingsOf reads a service's environment as the command would.
func settingsOf(t *testing.T, service types.ServiceConfig) config.Config {
	for name, value := range service.Environment {
		t.Setenv(name, *value)
	}
	if unknown := config.Unknown(); len(unknown) > 0 {
		t.Errorf("unknown settings %v", unknown)
	}
	return must(config.Load())(t)
}

func TestNoPasswordHasADefault(t *testing.T) {
	for _, only := range passwords {
		if _, err := load(t, only); err == nil || !strings.Contains(err.Error(), "put it in .env") {
			t.Errorf("with only %s: %v, want a request for the other", only, err)
		}
	}
}

var pinned = regexp.MustCompile(`^\w+:\d+(\.\d+)+(-alpine)?$`)

func TestServersArePinnedDurableAndOnLoopback(t *testing.T) {
	project := must(load(t, passwords...))(t)
	for _, name := range []string{"nats", "postgres"} {
		service := project.Services[name]
		if !pinned.MatchString(service.Image) {
			t.Errorf("%s: the image %q is not pinned", name, service.Image)
		}
		if len(service.Ports) != 1 || service.Ports[0].HostIP != "127.0.0.1" {
			t.Errorf("%s publishes %+v", name, service.Ports)
		}
		if len(service.Volumes) != 1 || service.Volumes[0].Type != types.VolumeTypeVolume {
			t.Errorf("%s mounts %+v", name, service.Volumes)
		}
		if service.HealthCheck == nil || project.Services["worker"].DependsOn[name].Condition != types.ServiceConditionHealthy {
			t.Errorf("workers do not wait for %s to be healthy", name)
		}
	}
	if image := project.Services["nats"].Image; image != "nats:"+server.VERSION+"-alpine" {
		t.Errorf("the image is %s, but the tests run NATS %s", image, server.VERSION)
	}
}

func TestWorkersScale(t *testing.T) {
	project := must(load(t, passwords...))(t)
	worker, settings := project.Services["worker"], workerSettings(t, project)
	if worker.ContainerName != "" || worker.Hostname != "" || len(worker.Ports)+len(worker.Volumes) > 0 || settings.WorkerName != "" {
		t.Error("two workers would share a name, a port or a volume")
	}
	if worker.HealthCheck == nil || settings.MetricsAddr == "" {
		t.Error("a worker's health cannot be checked")
	}
	if time.Duration(*worker.StopGracePeriod) <= time.Duration(settings.ShutdownGrace) {
		t.Error("a worker would be killed before it hands its jobs back")
	}
}

func TestTheHTTPServerJoinsTheFleetWithATokenAndOnlyIfAsked(t *testing.T) {
	project := must(load(t, append(passwords, "HULLTOUR_API_TOKEN=f00d")...))(t)
	if _, started := project.Services["serve"]; started {
		t.Error("an .env without a token would no longer do")
	}
	service := must(project.WithProfiles([]string{"http"}))(t).Services["serve"]
	workers := workerSettings(t, project)
	settings := settingsOf(t, service)
	if settings.APIToken != "f00d" || settings.NATSURL != workers.NATSURL || settings.DatabaseURL != workers.DatabaseURL {
		t.Errorf("its environment is %v", service.Environment)
	}
	if len(service.Ports) != 1 || service.Ports[0].HostIP != "127.0.0.1" || !slices.Contains(service.Command, fmt.Sprint(":", service.Ports[0].Target)) {
		t.Errorf("%q publishes %+v", service.Command, service.Ports)
	}
	if time.Duration(*service.StopGracePeriod) <= web.DefaultLimits().Grace {
		t.Error("it would be killed before its requests finish")
	}
}

func TestTheBrokersSettingsLetWorkersInAndNobodyElse(t *testing.T) {
	project := must(load(t, passwords...))(t)
	settings, service := workerSettings(t, project), project.Services["nats"]
	var options server.Options
	if err := options.ProcessConfigString(project.Configs["nats"].Content); err != nil {
		t.Fatal(err)
	}
	if !options.SyncAlways || options.StoreDir != service.Volumes[0].Target || !slices.Contains(service.Command, service.Configs[0].Target) {
		t.Error("the broker does not sync each job to its volume")
	}
	address := must(url.Parse(settings.NATSURL))(t)
	if address.Host != "nats:4222" || options.Port != 4222 {
		t.Errorf("workers look for the broker at %s, which listens on %d", address.Host, options.Port)
	}
	broker := services.StartNATS(t, func(local *server.Options) { local.Username, local.Password = options.Username, options.Password })
	if _, err := nats.Connect(broker.URL); !errors.Is(err, nats.ErrAuthorization) {
		t.Errorf("without a password: %v", err)
	}
	address.Host = must(url.Parse(broker.URL))(t).Host
	settings.NATSURL = address.String()
	must(queue.Open(t.Context(), settings))(t).Close()
}

func TestTheDatabasesSettingsMatchTheWorkers(t *testing.T) {
	project := must(load(t, passwords...))(t)
	client, service := must(pgx.ParseConfig(workerSettings(t, project).DatabaseURL))(t), project.Services["postgres"]
	got := []string{client.Host, client.User, client.Password, client.Database}
	want := []string{"postgres", *service.Environment["POSTGRES_USER"], *service.Environment["POSTGRES_PASSWORD"], *service.Environment["POSTGRES_DB"]}
	if !slices.Equal(got, want) {
		t.Errorf("workers use %q, want %q", got, want)
	}
	settings := slices.DeleteFunc(slices.Clone(service.Command[1:]), func(arg string) bool { return arg == "-c" })
	conn := must(pgx.Connect(t.Context(), services.StartPostgres(t, settings...).URL))(t)
	defer conn.Close(t.Context())
	var durable bool
	err := conn.QueryRow(t.Context(), `SELECT current_setting('fsync')::bool AND current_setting('synchronous_commit') = 'on'`).Scan(&durable)
	if err != nil || !durable {
		t.Errorf("a server with %q is not durable: %v", settings, err)
	}
}

func TestTheDockerfileIsPinnedAndCopiesWhatExists(t *testing.T) {
	root := shareddata.ModuleRoot(t)
	read := func(name string) string { return string(must(os.ReadFile(filepath.Join(root, name)))(t)) }
	allowed, user := strings.Fields(read(".dockerignore")), "root"
	for line := range strings.Lines(read("Dockerfile")) {
		words := strings.Fields(line)
		switch {
		case len(words) < 2:
		case words[0] == "FROM" && !slices.ContainsFunc(words, pinned.MatchString):
			t.Errorf("not pinned: %s", line)
		case words[0] == "USER":
			user = words[1]
		case words[0] == "COPY" && !strings.HasPrefix(words[1], "--from"):
			for _, source := range words[1 : len(words)-1] {
				if _, err := os.Stat(filepath.Join(root, source)); err != nil || !slices.Contains(allowed, "!"+source) {
					t.Errorf("%s is missing or ignored", source)
				}
			}
		}
	}
	if user == "root" || strings.HasPrefix(user, "0") {
		t.Error("the image runs as root")
	}
}
