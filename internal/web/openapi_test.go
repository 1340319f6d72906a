package web

import (
	"bytes"
	"encoding/json"
	"flag"
	"net/http"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3gen"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/store"
)

// The description is generated here and not at run time, which keeps the library
// and its start-up out of the command, and shows each change to the contract in a diff.
var update = flag.Bool("update", false, "generate openapi.json again")

func TestTheDescriptionIsThatOfTheRoutesAndTypes(t *testing.T) {
	current := append(get(json.MarshalIndent(describe(t), "", "  "))(t), '\n')
	if *update {
		must(t, os.WriteFile("openapi.json", current, 0o666))
	} else if !bytes.Equal(current, bytes.ReplaceAll(description, []byte("\r\n"), []byte("\n"))) {
		t.Error("run go test ./internal/web -run Description -update")
	}
	must(t, get(openapi3.NewLoader().LoadFromData(current))(t).Validate(t.Context()))
}

func describe(t *testing.T) *openapi3.T {
	document := &openapi3.T{
		OpenAPI: "3.0.3",
		Info: &openapi3.Info{Title: "hulltour", Version: "1", Description: "Orders the holes of circuit boards. " +
			"Options are named as the flags of the hulltour command. Later releases may add fields to any answer."},
		Paths: openapi3.NewPaths(),
		Components: &openapi3.Components{
			Schemas:         openapi3.Schemas{},
			SecuritySchemes: openapi3.SecuritySchemes{"token": {Value: openapi3.NewSecurityScheme().WithType("http").WithScheme("bearer")}},
		},
		// The empty one is for a server without a token.
		Security: openapi3.SecurityRequirements{{"token": {}}, {}},
	}
	schemaOf := func(shape reflect.Type) *openapi3.SchemaRef {
		return get(openapi3gen.NewSchemaRefForValue(reflect.Zero(shape).Interface(), document.Components.Schemas,
			openapi3gen.CreateComponentSchemas(openapi3gen.ExportComponentSchemasOptions{ExportComponentSchemas: true, ExportTopLevelSchema: true}),
			openapi3gen.CreateTypeNameGenerator(schemaName), openapi3gen.SchemaCustomizer(refine)))(t)
	}
	for _, r := range new(server).routes() {
		document.AddOperation(r.path, r.method, describeRoute(r, schemaOf))
	}
	return document
}

func describeRoute(r route, schemaOf func(reflect.Type) *openapi3.SchemaRef) *openapi3.Operation {
	response := func(meaning string, schema *openapi3.SchemaRef, types ...string) *openapi3.Response {
		return openapi3.NewResponse().WithDescription(meaning).WithContent(openapi3.NewContentWithSchemaRef(schema, types))
	}
	file := openapi3.NewStringSchema().WithFormat("binary").NewRef()
	problem := response("A refusal or a failure.", schemaOf(reflect.TypeFor[Problem]()), problemType)
	operation := &openapi3.Operation{OperationID: r.operation, Summary: r.summary, Responses: openapi3.NewResponses(openapi3.WithName("default", problem))}
	if strings.Contains(r.path, "{id}") {
		operation.AddParameter(openapi3.NewPathParameter("id").WithSchema(openapi3.NewStringSchema()).WithDescription("the job's whole id"))
	}
	for _, p := range r.parameters {
		schema := map[kind]*openapi3.Schema{textKind: oneOf(p.choices), switchKind: openapi3.NewBoolSchema(), countKind: openapi3.NewIntegerSchema()}[p.kind]
		operation.AddParameter(openapi3.NewQueryParameter(p.name).WithSchema(schema).WithDescription(p.usage).WithRequired(p.required))
	}
	if r.takesFile {
		operation.RequestBody = &openapi3.RequestBodyRef{Value: openapi3.NewRequestBody().WithRequired(true).WithSchemaRef(file, []string{fileType})}
	}
	switch {
	case r.shape == nil:
		operation.AddResponse(http.StatusOK, response("The file, named by Content-Disposition.", file, fileType, svgType))
	case r.mayAccept:
		operation.AddResponse(http.StatusOK, response("Every job has ended. Test the status of each.", schemaOf(r.shape), jsonType))
		operation.AddResponse(http.StatusAccepted, response("Some jobs have not ended yet.", schemaOf(r.shape), jsonType))
	default:
		operation.AddResponse(http.StatusOK, response("The answer.", schemaOf(r.shape), jsonType))
	}
	return operation
}

func oneOf(choices []string) *openapi3.Schema {
	schema := openapi3.NewStringSchema()
	for _, choice := range choices {
		schema.Enum = append(schema.Enum, choice)
	}
	return schema
}

// schemaName is empty for a struct that may be null, which a reference cannot say.
func schemaName(t reflect.Type) string {
	switch t {
	case reflect.TypeFor[job.Extents](), reflect.TypeFor[store.Cursor]():
		return ""
	case reflect.TypeFor[app.Summary]():
		return "SubmittedJob"
	}
	return t.Name()
}

// refine adds what the library cannot see: types that marshal themselves, and the fields that are always there.
func refine(_ string, t reflect.Type, _ reflect.StructTag, schema *openapi3.Schema) error {
	switch t {
	case reflect.TypeFor[job.ID](), reflect.TypeFor[store.Cursor]():
		schema.Type = &openapi3.Types{openapi3.TypeString}
	case reflect.TypeFor[job.Cause]():
		schema.Nullable = true
	case reflect.TypeFor[job.Status]():
		schema.Enum = oneOf(format.Texts(statuses)).Enum
	case reflect.TypeFor[app.Summary]():
		schema.Properties["id"].Value.Nullable = true // the library takes the field that this one hides
	}
	if schema.Properties != nil {
		schema.Required = slices.Compact(slices.Sorted(slices.Values(alwaysThere(t))))
	}
	return nil
}

func alwaysThere(t reflect.Type) (names []string) {
	for field := range t.Fields() {
		name, omission, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous && field.Type.Kind() == reflect.Struct:
			names = append(names, alwaysThere(field.Type)...)
		case name != "" && name != "-" && omission == "":
			names = append(names, name)
		}
	}
	return names
}
