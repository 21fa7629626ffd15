import { pipeline } from "node:stream/promises";
import express, { type Express, type NextFunction, type Request, type RequestHandler, type Response } from "express";
import type { Logger } from "pino";
import { asBuffer } from "../formats/charset.ts";
import { excerpt } from "../formats/errors.ts";
import { limits } from "../formats/limits.ts";
import { refuseForeign, refuseStranger, type Access } from "./access.ts";
import type { GoogleReader } from "./greader/greader.ts";
import { problem, problemHeaders, problemOf, type Problem } from "./problems.ts";
import { Reply, type Route } from "./route.ts";
import { webReader } from "./web-reader.ts";

// Replies hold other people's content, which no browser may run, guess the type of, or keep.
const SAFE_HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; sandbox",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

// Whatever the Content-Type says, so that a bare "curl -d" works.
const readJson = express.json({ limit: limits.requestBytes, type: () => true });
const readBytes = (type: string, limit?: number): RequestHandler =>
  express.raw({
    limit: limit ?? (type.startsWith("message/") ? limits.messageBytes : limits.opmlBytes),
    type: () => true,
  });

export function httpApp(
  routes: Route[],
  greader: GoogleReader,
  access: Access,
  log: Logger,
  onAnswer: () => void,
): Express {
  const app = express().disable("x-powered-by").disable("etag");
  app.use((_, response, next) => {
    response.once("close", onAnswer);
    next();
  });
  app.use(guard(({ headers }) => refuseForeign(access, headers)));
  app.get("/health", (_, response) => send(response, new Reply(200, { ok: true })));
  app.use("/greader", readBytes("", limits.requestBytes), async (request, response) => {
    await stream(response, await greader(request, request.body as Buffer | undefined));
  });
  const serve = (route: Route): void => {
    const parsers = route.spec.accepts
      ? [readBytes(route.spec.accepts, route.spec.mostBytes)]
      : route.spec.body
        ? [readJson]
        : [];
    app[route.method](`/v1${route.path}`, ...parsers, async (request, response) =>
      stream(response, await route.handle(request)),
    );
  };
  routes.filter((route) => route.spec.open).forEach(serve);
  app.get(/^\/([\w-]+\.\w+)?$/, webReader);

  app.use(guard((request) => refuseStranger(access, request)));
  routes.filter((route) => !route.spec.open).forEach(serve);
  for (const path of new Set(routes.map((route) => route.path))) {
    const allow = routes.flatMap((route) => (route.path === path ? route.method.toUpperCase() : [])).join(", ");
    // `app.all` would compile the path once for each method that HTTP has.
    app
      .route(`/v1${path}`)
      .all(({ method }, response) => refuse(response, problem(405, `Use ${allow}, not ${method}.`), { allow }));
  }
  app.get("/v1/events", (_, response) =>
    refuse(response, problem(426, "Open this as a WebSocket, or poll /v1/changes."), { upgrade: "websocket" }),
  );
  app.use(guard(({ path }) => problem(404, `There is no route ${excerpt(path)}. /v1/openapi.json lists them all.`)));

  app.use((error: unknown, request: Request, response: Response, _next: NextFunction) => {
    const found = problemOf(error);
    if (found.status === 500)
      log.error({ path: request.path, stack: error instanceof Error && error.stack }, found.detail);
    // Cutting the connection is the only way left to say that the reply is not whole.
    if (response.headersSent) response.destroy();
    else refuse(response, found);
  });
  return app;
}

function guard(check: (request: Request) => Problem | undefined | Promise<Problem | undefined>): RequestHandler {
  return async (request, response, next) => {
    const found = await check(request);
    if (found) refuse(response, found);
    else next();
  };
}

function refuse(response: Response, found: Problem, headers: Record<string, string> = {}): void {
  send(response, new Reply(found.status, found, { ...problemHeaders(found), ...headers }));
}

async function stream(response: Response, reply: Reply): Promise<void> {
  const { status, body, headers } = reply;
  // Only from here on, since working out a reply may rightly take longer.
  response.setTimeout(limits.readerStallSeconds * 1000);
  if (!(Symbol.asyncIterator in Object(body))) return send(response, reply);
  const chunks = body as AsyncGenerator<Uint8Array>;
  // Until the first one is here, a failure can still be told as a problem.
  const first = await chunks.next();
  response.writeHead(status, { ...SAFE_HEADERS, ...headers }).write(first.done ? "" : first.value);
  await pipeline(chunks, response);
}

function send(response: Response, { status, body, headers }: Reply): void {
  if (body === undefined) return void response.writeHead(status, { ...SAFE_HEADERS, ...headers }).end();
  const bytes = body instanceof Uint8Array ? asBuffer(body) : Buffer.from(JSON.stringify(body));
  const content = { "content-type": "application/json; charset=utf-8", "content-length": bytes.length };
  response.writeHead(status, { ...SAFE_HEADERS, ...content, ...headers }).end(bytes);
}
