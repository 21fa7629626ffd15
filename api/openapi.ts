import { STATUS_CODES } from "node:http";
import { z } from "zod";
import { version } from "../config/version.ts";
import type { Route } from "./route.ts";
import { Problem } from "./schemas.ts";

const jsonSchema = (schema: z.ZodType): z.core.JSONSchema.BaseSchema =>
  z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });

/** The OpenAPI 3.1 document of the routes, made from the schemas that check them. */
export function openApi(routes: Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes)
    (paths[`/v1${route.path.replace(/:(\w+)/g, "{$1}")}`] ??= {})[route.method] = operation(route);
  const health = { summary: "Whether the daemon is up", security: [], responses: { 200: { description: "OK" } } };
  const events = {
    summary: "A WebSocket of changes, one JSON object to a frame",
    parameters: [{ name: "since", in: "query", schema: { type: "integer" } }],
    responses: { 101: { description: "Switching Protocols" } },
  };
  return {
    openapi: "3.1.0",
    info: { title: "tidings", version },
    security: [{ token: [] }],
    paths: { "/health": { get: health }, ...paths, "/v1/events": { get: events } },
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      responses: {
        problem: { description: "A problem", content: { "application/problem+json": { schema: jsonSchema(Problem) } } },
      },
    },
  };
}

function operation({ path, spec }: Route): object {
  const { properties = {}, required = [] } = spec.query ? jsonSchema(spec.query) : {};
  const content = (schema?: z.ZodType, type?: string): object | undefined =>
    type ? { [type]: {} } : schema && { "application/json": { schema: jsonSchema(schema) } };
  const [request, reply] = [content(spec.body, spec.accepts), content(spec.reply, spec.produces)];
  const successes = (spec.statuses ?? [200]).map((status) => [
    status,
    { description: STATUS_CODES[status], content: status < 202 ? reply : undefined },
  ]);
  return {
    summary: spec.summary,
    security: spec.open ? [] : undefined,
    parameters: [
      ...Array.from(path.matchAll(/:(\w+)/g), ([, name]) => ({
        name,
        in: "path",
        required: true,
        schema: { type: "string" },
      })),
      ...Object.entries(properties).map(([name, schema]) => ({
        name,
        in: "query",
        required: required.includes(name),
        schema,
      })),
    ],
    requestBody: request && { content: request },
    responses: { ...(Object.fromEntries(successes) as object), default: { $ref: "#/components/responses/problem" } },
  };
}
